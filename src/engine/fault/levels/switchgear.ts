// The breakers of each substation node, and the zones of busbar that they divide it into.
import { Linknet } from '../../linear/linknet';
import type { End } from '../../network/fields';
import type { Network } from '../../network/network';
import { OFF, isJumper } from '../../network/topology';
import type { Wiring } from '../circuit/wiring';
import { deviceList } from '../equipment/equipment';
import type { Group } from './port-equations';

export interface Breaker {
  element: string;
  end?: End;
  /** The model bus that it stands at. */
  bus: number;
  ratingKa?: number;
}

/** Where an element meets a model bus. */
export interface Bay {
  terminal: number;
  /** None at the star inside a transformer, or for the charging of a jumper. */
  breaker?: Breaker;
}

/** A breaker between two zones. A jumper has one at each end. */
interface Coupler {
  breaker: Breaker;
  /** Model buses. */
  ends: [number, number];
}

/** Model buses that only disconnectors join. A fault on any of them is cleared by the same breakers. */
export interface Zone {
  /** One of its model buses. */
  bus: number;
  bays: Bay[];
  couplers: { breaker: Breaker; bus: number; beyond: Zone }[];
}

const ENDS = ['from', 'to'] as const;

function breakerAt(network: Network, bus: number, element: string, ownKa?: number, end?: End): Breaker {
  return { element, end, bus, ratingKa: ownKa ?? network.buses[bus].breakerKa };
}

function branchBreaker(network: Network, branch: number, end: End, bus: number): Breaker {
  const { id, fromBreakerKa, toBreakerKa } = network.branches[branch];
  return breakerAt(network, bus, id, end === 'from' ? fromBreakerKa : toBreakerKa, end);
}

function eachBay({ network, sections, devicePoints }: Wiring, visit: (bus: number, bay: Bay) => void): void {
  const isBus = (point: number) => point !== OFF && point < network.buses.length;
  sections.forEach((section, k) =>
    ENDS.forEach((end, side) => {
      const bus = section[end];
      if (!isBus(bus)) return;
      const hasBreaker = network.buses[bus].kind !== 'star' && !isJumper(network.branches[k]);
      visit(bus, { terminal: 2 * k + side, breaker: hasBreaker ? branchBreaker(network, k, end, bus) : undefined });
    }),
  );
  deviceList(network).forEach(({ id, breakerKa, end }, k) => {
    const bus = devicePoints[k];
    if (isBus(bus))
      visit(bus, { terminal: 2 * sections.length + k, breaker: breakerAt(network, bus, id, breakerKa, end) });
  });
}

/** A switch with no rating of its own has the lower of its buses'. */
function couplersOf({ network, couplers }: Wiring): Coupler[] {
  const { switches, buses } = network;
  return [...couplers.from].flatMap((from, k): Coupler[] => {
    const ends: [number, number] = [from, couplers.to[k]];
    if (ends.includes(OFF)) return [];
    const branch = k - switches.length;
    if (branch >= 0)
      return ENDS.map((end, side) => ({ breaker: branchBreaker(network, branch, end, ends[side]), ends }));
    const { id, kind, breakerKa } = switches[k];
    const [first, second] = ends.map((bus) => buses[bus].breakerKa ?? Infinity);
    return kind === 'breaker'
      ? [{ breaker: breakerAt(network, ends[second < first ? 1 : 0], id, breakerKa), ends }]
      : [];
  });
}

export function zonesOf(wiring: Wiring): Zone[] {
  const { network, couplers } = wiring;
  const disconnectors = couplers.from.map((bus, k) => (network.switches.at(k)?.kind === 'disconnector' ? bus : OFF));
  const zoneOf = new Linknet(network.buses.length, disconnectors, couplers.to).components().of;
  const zones: Zone[] = [];
  zoneOf.forEach((zone, bus) => (zones[zone] ??= { bus, bays: [], couplers: [] }));
  eachBay(wiring, (bus, bay) => zones[zoneOf[bus]].bays.push(bay));
  for (const { breaker, ends } of couplersOf(wiring)) {
    const [one, other] = ends.map((bus) => zones[zoneOf[bus]]);
    if (one === other) continue;
    one.couplers.push({ breaker, bus: ends[0], beyond: other });
    other.couplers.push({ breaker, bus: ends[1], beyond: one });
  }
  return zones;
}

/** For each other zone of the node: the terminals that are still joined with it once `zone` is cut out. */
export function groupsBeyond(zone: Zone): Map<Zone, Group> {
  const groups = new Map<Zone, number[]>();
  for (const { beyond } of zone.couplers) {
    if (groups.has(beyond)) continue;
    const terminals: number[] = [];
    const reached = new Set([beyond]);
    for (const member of reached) {
      groups.set(member, terminals);
      terminals.push(...member.bays.map(({ terminal }) => terminal));
      for (const next of member.couplers) if (next.beyond !== zone) reached.add(next.beyond);
    }
  }
  return groups;
}
