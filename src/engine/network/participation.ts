import { type Generator } from './network';
import type { Sharer } from './share';
import { canHoldIsland } from './topology';

/**
 * A running unit's part in taking up an imbalance, in MW: by its `participation`, or else by its capacity.
 * Fixed units, and those that cannot hold an island, take none unless they are given a participation.
 */
export function participationOf(unit: Generator): Sharer {
  const capacity = unit.maxMw ?? unit.mvaBase ?? Math.abs(unit.pMw);
  const weight = unit.participation ?? (canHoldIsland(unit) && !unit.fixed ? capacity : 0);
  return { base: unit.pMw, weight, min: unit.minMw ?? Math.min(0, unit.pMw), max: unit.maxMw ?? Infinity };
}
