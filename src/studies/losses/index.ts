import {
  type LossResult,
  lossOptionsSchema,
  lossResultSchema,
  prepareLosses,
} from '../../engine/dispatch/loss-coefficients';
import { type Table, tableOf } from '../../formats/table';
import { defineStudy } from '../definition';

/** E2 is shown in millionths. */
const MILLION = 1e6;

function matrixTable({ generators, e2PerMw = [] }: LossResult): Table {
  return {
    name: 'e2',
    title: 'E2, in millionths per MW',
    columns: [{ heading: 'Unit' }, ...generators.map(({ id }) => ({ heading: id, decimals: 2 }))],
    rows: e2PerMw.map((row, k) => [generators[k].id, ...row.map((value) => value * MILLION)]),
  };
}

function tables(result: LossResult): Table[] {
  return [
    tableOf('islands', 'Islands', result.islands, [
      ['Reference', ({ reference }) => reference],
      ['Voltage loss PE MW', ({ voltageLossMw }) => voltageLossMw, 3],
      ['Angle loss MW', ({ angleLossMw }) => angleLossMw, 3],
      ['E0 MW', ({ e0Mw }) => e0Mw, 3],
    ]),
    tableOf('generators', 'Units', result.generators, [
      ['Unit', ({ id }) => id],
      ['MW', ({ pMw }) => pMw, 2],
      ['E1', ({ e1 }) => e1, 5],
      ['Incremental loss', ({ incrementalLoss }) => incrementalLoss, 5],
      ['By AC load flows', ({ exactIncrementalLoss }) => exactIncrementalLoss, 5],
      ['Penalty factor', ({ penaltyFactor }) => penaltyFactor, 5],
    ]),
    matrixTable(result),
  ];
}

export const study = defineStudy({
  description: 'Loss formula: its coefficients, incremental losses and penalty factors',
  options: lossOptionsSchema,
  result: lossResultSchema,
  prepare: prepareLosses,
  failure: ({ reason }) => reason,
  tables,
  summary: ({ status, lossVersion, lossesMw = null, acLossesMw = null }) => ({
    status,
    lossVersion,
    lossesMw,
    acLossesMw,
  }),
  elementValues: ({ generators }) =>
    generators.map(({ id, penaltyFactor }) => ({ element: id, quantity: 'penaltyFactor', value: penaltyFactor })),
});
