import { prepareMargin } from '../../engine/continuation';
import { marginOptionsSchema } from '../../engine/continuation/options';
import { type MarginResult, marginResultSchema } from '../../engine/continuation/result';
import { type Table, tableOf } from '../../formats/table';
import { type Finding, defineStudy } from '../definition';

/** A margin within this share above the required one holds an alarm that is already raised. */
const HOLDING_SHARE = 0.1;

function tables({ curve, weakestBuses, limitedUnits }: MarginResult): Table[] {
  return [
    {
      name: 'pv-curve',
      title: 'PV curve',
      columns: [
        { heading: 'Added MW', decimals: 1 },
        ...curve.buses.map(({ id }) => ({ heading: `${id} pu`, decimals: 4 })),
      ],
      rows: curve.addedMw.map((mw, k) => [mw, ...curve.buses.map(({ vmPu }) => vmPu[k])]),
    },
    tableOf('weakest-buses', 'Weakest buses', weakestBuses, [
      ['Bus', ({ id }) => id],
      ['Base case pu', ({ baseVmPu }) => baseVmPu, 4],
      ['At the nose pu', ({ vmPu }) => vmPu, 4],
    ]),
    tableOf('limited-units', 'Units on a reactive limit at the nose', limitedUnits, [
      ['Unit', ({ id }) => id],
      ['From added MW', ({ addedMw }) => addedMw, 1],
    ]),
  ];
}

function findings({ status, marginMw, marginPct, requiredPct, weakestBuses }: MarginResult): Finding[] {
  if (status !== 'solved' || marginMw === null || marginPct === null) return [];
  const excess = 1 - marginPct / requiredPct;
  if (!(excess > -HOLDING_SHARE)) return [];
  const margin = `${marginMw.toFixed(0)} MW (${marginPct.toFixed(1)} %, against ${requiredPct} % required)`;
  const where = weakestBuses.slice(0, 3).map(({ id }) => id);
  const message = `The margin to voltage collapse is ${margin}. It would begin at ${where.join(', ')}.`;
  return [{ kind: 'voltage-margin', element: 'margin', priority: excess > 0.5 ? 'critical' : 'high', message, excess }];
}

export const study = defineStudy({
  description: 'Voltage stability: the load or transfer left until collapse, with the PV curve',
  options: marginOptionsSchema,
  result: marginResultSchema,
  prepare: prepareMargin,
  failure: ({ status }) =>
    status === 'base-case-unsolved' ? 'the base case has no load flow solution; the flow study says why.' : undefined,
  tables,
  summary: ({ status, baseMw, marginMw, marginPct, headroomMw, weakestBuses }) => ({
    status,
    baseMw,
    marginMw,
    marginPct,
    headroomMw,
    weakestBus: weakestBuses.at(0)?.id ?? null,
  }),
  findings,
  compare: ({ marginMw: before }, { marginMw: after }) =>
    before === null || after === null ? undefined : { marginChangeMw: after - before },
  // In a running grid the governors, not one reference bus, take up what a what-if changes.
  realtime: { options: () => ({ balanceBase: true }) },
});
