// The AC check of the limits that hold after an outage, by the contingency analysis's own solvers.
import { InPlaceSolver } from '../contingency/in-place/solver';
import { contingencyOptionsSchema } from '../contingency/options';
import { solveRebuilt } from '../contingency/rebuilt-outage';
import type { FlowEquations } from '../flow/equations';
import { flowOptionsSchema } from '../flow/options';
import type { Grid } from '../network/topology';
import type { Tightening } from './flow-model';
import type { AcViolation } from './result';
import type { WatchedLimit } from './watch-list';

/** A watched limit, and what its branch carries in AC after its outage. */
interface Reading {
  watched: WatchedLimit;
  mva: number;
}

/** `grid.network` and `equations` hold the solved base case. An outage that has no solution gives no reading. */
export function solveOutages(limits: readonly WatchedLimit[], grid: Grid, equations: FlowEquations): Reading[] {
  const outages = new Set(limits.flatMap(({ limit }) => limit.outage ?? []));
  if (outages.size === 0) return [];
  const settings = contingencyOptionsSchema.parse({});
  const flowOptions = flowOptionsSchema.parse({ controls: settings.controls, tolerancePu: settings.tolerancePu });
  const inPlace = InPlaceSolver.of(grid, equations, settings);
  return [...outages].flatMap((element) => {
    const actions = [{ type: 'open' as const, element }];
    const { solved } = inPlace?.solve(actions) ?? solveRebuilt(grid, actions, flowOptions);
    if (!solved) return [];
    return limits
      .filter(({ limit }) => limit.outage === element)
      .map((watched) => ({ watched, mva: solved.readings.branchMva[watched.limit.terms[0].branch] }));
  });
}

export function overloadOf({ watched, mva }: Reading): AcViolation[] {
  const { element, outage } = watched.limit;
  const [, limit] = watched.limit.rangeMw();
  return mva > limit
    ? [{ kind: 'overload', element, outage, value: mva, limit, unit: 'MVA', excess: mva / limit - 1 }]
    : [];
}

/** Keeps in hand what the linear model's MW miss of the MVA. */
export function setMargin({ watched, mva }: Reading, { aim, mayLoosen }: Tightening): void {
  const { limit, constraint, offsetMw } = watched;
  const [, ratingMva] = limit.rangeMw();
  const missedMw = mva - Math.abs(constraint.value + offsetMw);
  const marginMw = Math.min(ratingMva, missedMw + ratingMva * (1 - aim(limit.element, limit.outage)));
  watched.marginMw = mayLoosen ? marginMw : Math.max(marginMw, watched.marginMw);
}
