import type { DispatchResult, LimitResult } from '../../engine/dispatch/result';
import { type Table, tableOf } from '../../formats/table';

const limitTable = (name: string, title: string, limits: LimitResult[]) =>
  tableOf(name, title, limits, [
    ['Kind', ({ kind }) => kind],
    ['Element', ({ element }) => element],
    ['After the loss of', ({ outage }) => outage],
    ['State', ({ state }) => state],
    ['MW', ({ valueMw }) => valueMw, 2],
    ['Limit MW', ({ limitMw }) => limitMw, 2],
    ['Shadow price /MWh', ({ shadowPricePerMwh }) => shadowPricePerMwh, 3],
  ]);

export function dispatchTables({
  generators,
  limits,
  conflicts,
  islands,
  buses,
  acCheck,
  notes,
}: DispatchResult): Table[] {
  const running = generators.filter(({ island }) => island !== undefined);
  const reached = limits.filter(({ state }) => state !== 'clear');
  return [
    tableOf('notes', 'Notes', notes, [['Note', (text) => text]]),
    limitTable('conflicts', 'Limits in conflict', conflicts),
    tableOf('generators', 'Base points', running, [
      ['Unit', ({ id }) => id],
      ['Present MW', ({ presentMw }) => presentMw, 2],
      ['Base point MW', ({ pMw }) => pMw, 2],
      ['Participation', ({ participation }) => participation, 3],
      ['Incremental cost /MWh', ({ incrementalCostPerMwh }) => incrementalCostPerMwh, 3],
      ['Penalty factor', ({ penaltyFactor }) => penaltyFactor, 4],
      ['Reserve MW', ({ reserveMw }) => reserveMw, 1],
      ['Held by', ({ limit }) => limit],
      ['Shadow price /MWh', ({ shadowPricePerMwh }) => shadowPricePerMwh, 3],
    ]),
    limitTable('limits', 'Limits reached', reached),
    tableOf('ac-violations', 'Limits passed in the AC load flow', acCheck?.violations ?? [], [
      ['Element', ({ element }) => element],
      ['After the loss of', ({ outage }) => outage],
      ['Value', ({ value }) => value, 2],
      ['Limit', ({ limit }) => limit, 2],
      ['Unit', ({ unit }) => unit],
    ]),
    tableOf('islands', 'Islands', islands, [
      ['Reference', ({ reference }) => reference],
      ['Demand MW', ({ demandMw }) => demandMw, 2],
      ['Losses MW', ({ lossesMw }) => lossesMw, 2],
      ['Generation MW', ({ generationMw }) => generationMw, 2],
      ['Reserve MW', ({ reserveMw }) => reserveMw, 1],
      ['Energy /MWh', ({ energyPricePerMwh }) => energyPricePerMwh, 3],
    ]),
    tableOf('prices', 'Prices per MWh', buses, [
      ['Bus', ({ id }) => id],
      ['Price', ({ pricePerMwh }) => pricePerMwh, 3],
      ['Energy', ({ energyPerMwh }) => energyPerMwh, 3],
      ['Loss', ({ lossPerMwh }) => lossPerMwh, 3],
      ['Congestion', ({ congestionPerMwh }) => congestionPerMwh, 3],
    ]),
  ];
}
