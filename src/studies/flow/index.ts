import { prepareFlow } from '../../engine/flow';
import { FAST_CONTROLS, flowOptionsSchema } from '../../engine/flow/options';
import { type FlowResult, flowResultSchema } from '../../engine/flow/result';
import { type Table, tableOf } from '../../formats/table';
import { defineStudy } from '../definition';
import { stateChanges } from '../state-changes';
import { stateFindings, stateSummary } from '../state-findings';
import { stateTables } from '../state-tables';

function solverTables({ islands, controls, worstMismatches, advice }: FlowResult): Table[] {
  return [
    tableOf('islands', 'Islands', islands, [
      ['Reference', ({ references }) => references.join(', ')],
      ['Buses', ({ busCount }) => busCount],
      ['Solved', ({ solved }) => solved],
    ]),
    tableOf('controls', 'What the controls did', controls, [
      ['Control', ({ control }) => control],
      ['Element', ({ element }) => element],
      ['Quantity', ({ quantity }) => quantity],
      ['From', ({ from }) => from, 4],
      ['To', ({ to }) => to, 4],
      ['Outcome', ({ outcome }) => outcome],
    ]),
    tableOf('mismatches', 'Worst mismatches', worstMismatches, [
      ['Bus', ({ bus }) => bus],
      ['MW', ({ pMw }) => pMw, 3],
      ['Mvar', ({ qMvar }) => qMvar, 3],
    ]),
    tableOf('advice', 'What to try', advice, [['Advice', (text) => text]]),
  ];
}

export const study = defineStudy({
  description: 'Load flow: voltages, flows, losses and violations',
  options: flowOptionsSchema,
  result: flowResultSchema,
  prepare: prepareFlow,
  failure: ({ reason }) => reason,
  tables: (result, network) => [...stateTables(result, network), ...solverTables(result)],
  summary: (result) => ({
    status: result.status,
    iterations: result.iterations,
    ...(result.status === 'solved' && stateSummary(result)),
    ...(result.annualLossMwh !== undefined && { annualLossMwh: result.annualLossMwh }),
  }),
  findings: (result, network) => (result.status === 'solved' ? stateFindings(result, network) : []),
  // With no solution a violation would seem to have cleared.
  compare: (base, changed) =>
    base.status === 'solved' && changed.status === 'solved' ? stateChanges(base, changed) : undefined,
  // In a running grid the governors, not one reference bus, take up what a what-if changes.
  realtime: { options: () => ({ controls: [...FAST_CONTROLS, 'distributed-slack' as const] }), raisesNoAlarms: true },
});
