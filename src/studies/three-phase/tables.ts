import type { ThreePhaseResult } from '../../engine/three-phase/result';
import { type Table, tableOf } from '../../formats/table';
import { assumptionTable } from '../phase-circuit';

export function threePhaseTables(result: ThreePhaseResult): Table[] {
  const { buses, elements } = result;
  const voltages = buses.flatMap(({ id, phases }) => phases.map((phase) => ({ id, ...phase })));
  const currents = elements.flatMap(({ id, terminals }) =>
    terminals.flatMap(({ bus, wires }) => wires.map((wire) => ({ id, bus, ...wire }))),
  );
  return [
    tableOf('voltages', 'Voltages to earth', voltages, [
      ['Bus', ({ id }) => id],
      ['Phase', ({ phase }) => phase],
      ['pu', ({ vmPu }) => vmPu, 4],
      ['kV', ({ kv }) => kv, 4],
      ['Degrees', ({ vaDeg }) => vaDeg, 2],
    ]),
    tableOf(
      'unbalance',
      'Unbalance',
      buses.filter(({ positivePu }) => positivePu !== null),
      [
        ['Bus', ({ id }) => id],
        ['Positive pu', ({ positivePu }) => positivePu, 4],
        ['Negative %', ({ unbalancePct }) => unbalancePct, 3],
        ['Zero %', ({ zeroUnbalancePct }) => zeroUnbalancePct, 3],
        ['Line voltages %', ({ lineUnbalancePct }) => lineUnbalancePct, 3],
      ],
    ),
    tableOf('currents', 'Currents into the elements', currents, [
      ['Element', ({ id }) => id],
      ['Bus', ({ bus }) => bus],
      ['Phase', ({ phase }) => phase],
      ['A', ({ currentA }) => currentA, 1],
      ['pu', ({ currentPu }) => currentPu, 4],
      ['Degrees', ({ angleDeg }) => angleDeg, 2],
      ['MW', ({ pMw }) => pMw, 4],
      ['Mvar', ({ qMvar }) => qMvar, 4],
    ]),
    tableOf(
      'branches',
      'Lines and transformers',
      elements.filter(({ lossMw }) => lossMw !== undefined),
      [
        ['Branch', ({ id }) => id],
        ['Loading %', ({ loadingPct }) => loadingPct, 1],
        ['Current unbalance %', ({ terminals }) => terminals[0].unbalancePct, 2],
        ['Loss MW', ({ lossMw }) => lossMw, 4],
        ['Load loss MW', ({ loadLossMw }) => loadLossMw, 4],
      ],
    ),
    tableOf('limited-units', 'Units that have run into a reactive limit', result.limitedUnits, [['Unit', (id) => id]]),
    assumptionTable(result),
  ];
}
