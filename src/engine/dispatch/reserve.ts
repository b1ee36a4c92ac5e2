import { type Grid, busId } from '../network/topology';
import { referenceBuses } from './bus-demand';
import type { Fleet } from './fleet';
import { type HeldLimit, RANKS } from './limit';
import { Constraint } from './projection/problem';

/** Reserve cannot pass between islands, so each keeps a part of it, in proportion to its demand. */
export function reserveLimits(grid: Grid, fleet: Fleet, demandMw: Float64Array, reserveMw: number): HeldLimit[] {
  const totalMw = demandMw.reduce((sum, mw) => sum + Math.max(0, mw), 0);
  const whenLowest = fleet.byIsland((unit) => unit.reserveMw(unit.low.mw));
  return referenceBuses(grid).flatMap((reference, island): HeldLimit[] => {
    if (reserveMw === 0 || demandMw[island] <= 0) return [];
    const normal = fleet.byBlock((unit, { fromMw }) => (unit.island === island && fromMw >= unit.kneeMw ? -1 : 0));
    const offsetMw = whenLowest[island];
    const constraint = new Constraint(normal, RANKS.reserve, (reserveMw * demandMw[island]) / totalMw - offsetMw);
    return [{ limit: { kind: 'reserve', element: busId(grid, reference) }, constraint, offsetMw }];
  });
}
