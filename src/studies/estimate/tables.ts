import type { EstimateResult, Residual } from '../../engine/estimation/result';
import { type Cell, type Table, tableOf } from '../../formats/table';

const RESIDUAL_COLUMNS: [heading: string, cell: (residual: Residual) => Cell, decimals?: number][] = [
  ['Measurement', ({ id }) => id],
  ['Kind', ({ kind }) => kind],
  ['Element', ({ element }) => element],
  ['End', ({ end }) => end],
  ['Value', ({ value }) => value, 3],
  ['Estimate', ({ estimate, use }) => (use === 'unused' ? undefined : estimate), 3],
  ['Unit', ({ unit }) => unit],
  ['Normalised residual', ({ normalisedResidual }) => normalisedResidual, 1],
  ['Use', ({ use }) => use],
];

export function estimateTables(result: EstimateResult): Table[] {
  return [
    tableOf('residuals', 'Residuals', result.residuals ?? [], RESIDUAL_COLUMNS),
    tableOf('critical', 'Critical measurements', result.critical, [['Measurement', (id) => id]]),
    tableOf('unused', 'Unused measurements', result.unused, [
      ['Measurement', ({ id }) => id],
      ['Reason', ({ reason }) => reason],
    ]),
    tableOf('pseudo-measurements', 'Pseudo-measurements', result.pseudoMeasurements, [
      ['Bus', ({ bus }) => bus],
      ['Kind', ({ kind }) => kind],
      ['Of', ({ elements }) => elements.join(', ')],
      ['Value', ({ value }) => value, 3],
      ['Sigma', ({ sigma }) => sigma, 3],
      ['Unit', ({ unit }) => unit],
      ['Source', ({ source }) => source],
    ]),
    tableOf('taps', 'Estimated taps', result.taps, [
      ['Transformer', ({ id }) => id],
      ['Of', ({ moves }) => (moves === 'ratio' ? 'ratio' : 'shift deg')],
      ['Reported', ({ reported }) => reported, 4],
      ['Estimated', ({ estimated }) => estimated, 4],
      ['Sigma', ({ sigma }) => sigma, 4],
      ['Position', ({ estimatedPosition }) => estimatedPosition],
      ['Differs', ({ differs }) => differs],
    ]),
    tableOf('suspects', 'Suspect meters', result.suspects, [
      ...RESIDUAL_COLUMNS,
      ['Verdict', ({ verdict }) => verdict],
      ['Or else', ({ lookalikes }) => lookalikes.join(', ')],
    ]),
    tableOf('topology-errors', 'Topology errors', result.topologyErrors, [
      ['Element', ({ element }) => element],
      ['End', ({ end }) => end],
      ['The flows say', ({ closed }) => (closed ? 'closed' : 'open')],
      ['Corrected', ({ corrected }) => corrected],
    ]),
    tableOf('doubts', 'Areas in doubt', result.doubts, [
      ['Why', ({ kind }) => kind],
      ['Buses', ({ buses }) => buses.join(', ')],
    ]),
  ];
}
