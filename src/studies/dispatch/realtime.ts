// What the dispatch holds online, and what it takes from the newest results.
import type { ContingencyResult } from '../../engine/contingency/result';
import type { DispatchOptions, OutageLimit } from '../../engine/dispatch/options';
import type { DispatchResult } from '../../engine/dispatch/result';
import { findElement } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';

const INTERVAL_MIN = 5;

/** The emergency ratings that the loss of one branch or unit would break. */
function foundInsecure({ ranking }: ContingencyResult): OutageLimit[] {
  return ranking.flatMap(({ actions, violations }) => {
    const [action] = actions;
    if (actions.length !== 1 || action.type !== 'open' || action.end) return [];
    return violations
      .filter(({ kind, level }) => kind === 'overload' && level === 'emergency')
      .map(({ element }) => ({ outage: action.element, branch: element }));
  });
}

/** Once the units have moved, the analysis no longer finds these. To let go of them would undo the move. */
function stillHeld({ limits }: DispatchResult): OutageLimit[] {
  return limits.flatMap(({ element, outage, state }) =>
    outage && state !== 'clear' ? { outage, branch: element } : [],
  );
}

function warmStart({ generators, limits }: DispatchResult): DispatchOptions['warmStart'] {
  return {
    generators: generators.filter(({ island }) => island !== undefined).map(({ id, pMw }) => ({ id, pMw })),
    limits: limits
      .filter(({ kind, state }) => (kind === 'line' || kind === 'outage') && state !== 'clear')
      .map(({ element, outage }) => ({ element, ...(outage && { outage }) })),
  };
}

export function realtimeOptions(newest: Partial<Record<string, unknown>>, network: Network): Partial<DispatchOptions> {
  const contingency = newest.contingency as ContingencyResult | undefined;
  const last = newest.dispatch as DispatchResult | undefined;
  const limits = [...(contingency ? foundInsecure(contingency) : []), ...(last ? stillHeld(last) : [])];
  const isInModel = ({ outage, branch }: OutageLimit) =>
    findElement(network, outage, ['branches', 'generators']) && findElement(network, branch, ['branches']);
  return {
    losses: 'formula',
    lossVersion: 'III',
    intervalMin: INTERVAL_MIN,
    interchange: true,
    acCheck: true,
    outageLimits: limits.filter(isInModel),
    ...(last && { warmStart: warmStart(last) }),
  };
}
