// What is abnormal in a state of the grid.
import type { End } from '../../engine/network/fields';
import type { Bus, Network } from '../../engine/network/network';
import type { Element, Equipment } from './equipment';
import type { GridState } from './grid-state';
import { groupBy, Groups } from './groups';

export type Tone = 'normal' | 'warning' | 'alarm';

export const NEAR_RATING_PCT = 90;

export function loadingTone(loadingPct = 0): Tone {
  if (loadingPct > 100) return 'alarm';
  return loadingPct >= NEAR_RATING_PCT ? 'warning' : 'normal';
}

export function isVoltageOutside({ minVmPu = 0, maxVmPu = Infinity, kind }: Bus, vmPu = 0): boolean {
  return vmPu > 0 && kind !== 'star' && (vmPu < minVmPu || vmPu > maxVmPu);
}

/** With no end given, a branch is closed when both its ends are. */
export function isClosed(grid: GridState, element: Element, end?: End): boolean | undefined {
  if (element.list === 'buses') return undefined;
  const ends = end ? [end] : ['from', 'to'];
  const quantities = element.list === 'branches' ? ends.map((each) => `${each}Closed`) : ['closed'];
  const states = quantities.map((quantity) => grid.value(element.id, quantity));
  return states.includes(undefined) ? undefined : !states.includes(0);
}

export const isDead = (grid: GridState, bus: string): boolean => grid.value(bus, 'vmPu') === 0;

/** The number of each live bus's island. The largest island is 1. */
export function islandsOf({ elements, network }: Equipment, grid: GridState): Map<string, number> {
  const groups = new Groups();
  const isLive = (bus: string) => (grid.value(bus, 'vmPu') ?? 0) > 0;
  for (const element of elements.values()) {
    if (element.list !== 'branches' && element.list !== 'switches') continue;
    if (isClosed(grid, element) && isLive(element.from) && isLive(element.to)) groups.join(element.from, element.to);
  }
  const liveBuses = network.buses.map(({ id }) => id).filter(isLive);
  const islands = [...groupBy(liveBuses, (bus) => groups.leaderOf(bus)).values()].sort((a, b) => b.length - a.length);
  return new Map(islands.flatMap((buses, k) => buses.map((bus) => [bus, k + 1] as const)));
}

/** The branches, flowgates and buses that are past a limit. */
export function limitsPassed({ branches, buses, flowgates }: Network, grid: GridState) {
  const isFlowgatePassed = ({ terms, minMw = -Infinity, maxMw = Infinity }: Network['flowgates'][number]) => {
    const mw = terms.reduce((sum, { branch, sign }) => sum + sign * (grid.value(branch, 'pFromMw') ?? NaN), 0);
    return mw < minMw || mw > maxMw;
  };
  return {
    overloads: branches.filter(({ id }) => loadingTone(grid.value(id, 'loadingPct')) === 'alarm'),
    flowgates: flowgates.filter(isFlowgatePassed),
    voltages: buses.filter((bus) => isVoltageOutside(bus, grid.value(bus.id, 'vmPu'))),
  };
}

/** The room left on running units that can be raised, and the largest output that could be lost at once. */
export function spinningReserve({ generators }: Network, grid: GridState) {
  let [reserveMw, largestUnitMw] = [0, 0];
  for (const { id, bus, kind, fixed, maxMw, maxReserveMw = Infinity } of generators) {
    if (grid.value(id, 'closed') !== 1 || isDead(grid, bus)) continue;
    const pMw = grid.value(id, 'pMw') ?? 0;
    largestUnitMw = Math.max(largestUnitMw, pMw);
    if (maxMw === undefined || fixed || kind === 'wind' || kind === 'solar') continue;
    reserveMw += Math.max(0, Math.min(maxMw - pMw, maxReserveMw));
  }
  return { reserveMw, largestUnitMw };
}
