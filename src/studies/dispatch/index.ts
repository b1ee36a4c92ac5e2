import { prepareDispatch } from '../../engine/dispatch';
import { dispatchOptionsSchema } from '../../engine/dispatch/options';
import { type DispatchResult, dispatchResultSchema } from '../../engine/dispatch/result';
import { type ElementValue, type Finding, defineStudy } from '../definition';
import { dispatchChanges } from './changes';
import { readFlowgates, readOutageLimits } from './files';
import { realtimeOptions } from './realtime';
import { dispatchTables } from './tables';

/** One alarm, on the limit that matters most. Only the intact grid's limits make it urgent. */
function findings({ status, reason = '', conflicts, acCheck, islands }: DispatchResult): Finding[] {
  if (status === 'optimal') return [];
  const worst = conflicts.at(0) ?? acCheck?.violations.at(0);
  const isUrgent = worst?.outage === undefined && worst?.kind !== 'reserve' && worst?.kind !== 'interchange';
  const element = worst?.element ?? islands.at(0)?.reference ?? 'dispatch';
  return [{ kind: `${status}-dispatch`, element, priority: isUrgent ? 'high' : 'medium', message: reason }];
}

/** The schedule that violates least is still the best advice; one that may collapse the grid is not. */
const isUsable = ({ status, acCheck }: DispatchResult) => status !== 'unsettled' && acCheck?.status !== 'diverged';

function elementValues({ generators, buses }: DispatchResult): ElementValue[] {
  return [
    ...generators.flatMap(({ id, pMw, participation }) => [
      { element: id, quantity: 'basePointMw', value: pMw },
      { element: id, quantity: 'participation', value: participation },
    ]),
    ...buses.map(({ id, pricePerMwh }) => ({ element: id, quantity: 'pricePerMwh', value: pricePerMwh })),
  ];
}

export const study = defineStudy({
  description: 'Economic dispatch within line-security limits: base points, cost and prices',
  options: dispatchOptionsSchema,
  result: dispatchResultSchema,
  files: {
    flowgates: { description: "JSON list of flowgates to hold, beside the model's", read: readFlowgates },
    outageLimits: {
      description: 'JSON list of {outage, branch}: ratings to hold after outages',
      read: readOutageLimits,
    },
  },
  prepare: prepareDispatch,
  failure: ({ reason }) => reason,
  tables: dispatchTables,
  summary: (result) => ({
    status: result.status,
    costPerHour: result.costPerHour,
    savingPerHour: result.savingPerHour,
    generationMw: result.generationMw,
    lossesMw: result.lossesMw,
    ...(result.lostLoadMw !== 0 && { lostLoadMw: result.lostLoadMw }),
    bindingLimits: result.limits.filter(({ state }) => state === 'binding').length,
    violatedLimits: result.limits.filter(({ state }) => state === 'violated').length,
    ...(result.acCheck && { acCheck: result.acCheck.status }),
    iterations: result.iterations,
  }),
  findings,
  elementValues,
  compare: dispatchChanges,
  realtime: { needs: ['contingency', 'dispatch'], options: realtimeOptions, isUsable },
});
