import { faultOptionsSchema, faultResultSchema, prepareFault } from '../../engine/fault';
import { tableOf } from '../../formats/table';
import { defineStudy } from '../definition';

export const study = defineStudy({
  description: 'Fault levels against breaker ratings',
  options: faultOptionsSchema,
  result: faultResultSchema,
  prepare: prepareFault,
  failure: ({ reason }) => reason,
  tables: ({ buses }) => [
    tableOf('levels', 'Fault levels', buses, [
      ['Bus', ({ id }) => id],
      ['Three-phase MVA', ({ threePhaseMva }) => threePhaseMva, 1],
      ['Three-phase kA', ({ threePhaseKa }) => threePhaseKa, 2],
    ]),
  ],
  summary: ({ status, breakers }) => ({ status, overduties: breakers.filter(({ dutyPct }) => dutyPct > 100).length }),
  findings: ({ breakers }) =>
    breakers
      .filter(({ dutyPct }) => dutyPct > 98)
      .map(({ element, dutyKa, ratingKa, dutyPct }) => ({
        kind: 'fault-duty',
        element,
        priority: 'high',
        message: `The fault level at ${element} is ${dutyKa.toFixed(1)} kA, and its breakers are rated ${ratingKa} kA.`,
        excess: dutyPct / 100 - 1,
      })),
  realtime: { options: () => ({ prefault: 'stored' as const }) },
});
