import { prepareFault } from '../../engine/fault';
import { faultOptionsSchema, scenarioSchema } from '../../engine/fault/options';
import { type FaultResult, faultResultSchema } from '../../engine/fault/result';
import { readJson } from '../../formats/json';
import { readSequenceData } from '../../formats/psse/sequence/read-sequence';
import { type ElementValue, type Summary, defineStudy } from '../definition';
import { dutyChanges, dutyFindings, isOverduty } from './duty';
import { faultTables } from './tables';

function extreme<Item>(items: Item[], isBeyond: (item: Item, rival: Item) => boolean): Item | undefined {
  return items.reduce<Item | undefined>((rival, item) => (!rival || isBeyond(item, rival) ? item : rival), undefined);
}

function summary({ status, prefault, buses, breakers, generators, steps, assumptions }: FaultResult): Summary {
  const highest = extreme(buses, (bus, rival) => bus.threePhaseMva > rival.threePhaseMva);
  const weakest = extreme(generators, (unit, rival) => unit.shortCircuitRatio < rival.shortCircuitRatio);
  const [worst, current] = [breakers.at(0), steps.at(0)?.faults[0].current];
  return {
    status,
    prefault,
    ...(highest && {
      highestLevelMva: highest.threePhaseMva,
      highestLevelBus: highest.id,
      breakersChecked: breakers.length,
      overduties: breakers.filter(isOverduty).length,
    }),
    ...(worst && { worstDutyPct: worst.dutyPct, worstBreaker: worst.element }),
    ...(weakest && { lowestShortCircuitRatio: weakest.shortCircuitRatio, weakestGenerator: weakest.id }),
    ...(current && { faultCurrentPu: Math.max(...current.phasePu) }),
    ...(current?.phaseKa && { faultCurrentKa: Math.max(...current.phaseKa) }),
    assumptions: assumptions.length,
  };
}

function elementValues({ buses, breakers, generators }: FaultResult): ElementValue[] {
  // The worst breaker of an element comes first, and so is set last.
  const duties = new Map(breakers.toReversed().map(({ element, dutyPct }) => [element, dutyPct]));
  return [
    ...buses.map(({ id, threePhaseMva }) => ({ element: id, quantity: 'threePhaseMva', value: threePhaseMva })),
    ...[...duties].map(([element, value]) => ({ element, quantity: 'dutyPct', value })),
    ...generators.map(({ id, shortCircuitRatio: value }) => ({ element: id, quantity: 'shortCircuitRatio', value })),
  ];
}

export const study = defineStudy({
  description: 'Short circuits: levels at all buses, breaker duties, and any mix of faults in detail',
  options: faultOptionsSchema,
  result: faultResultSchema,
  files: {
    seq: { description: 'a PSS/E file of sequence data for the case', read: readSequenceData },
    scenario: {
      description: 'a JSON file of simultaneous faults, and the breakers that then open',
      read: (file) => ({ options: readJson(file, scenarioSchema) }),
    },
  },
  prepare: prepareFault,
  failure: ({ reason }) => reason,
  tables: faultTables,
  summary,
  findings: dutyFindings,
  elementValues,
  // With no levels on one side, an overduty would seem to have come or gone.
  compare: (base, changed) =>
    base.buses.length > 0 && changed.buses.length > 0 ? dutyChanges(base, changed) : undefined,
  realtime: { options: () => ({}) },
});
