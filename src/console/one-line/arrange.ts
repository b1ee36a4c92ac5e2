// Lays out a substation: a row of busbars for each voltage, the highest on top, with a bay for all that ends on them.
import type { End } from '../../engine/network/fields';
import type { Bus } from '../../engine/network/network';
import type { Connection, Element, Site } from '../grid/equipment';
import { groupBy } from '../grid/groups';
import { type Channel, routeTies, type Tie, TRACK } from './ties';

export const BAY = { width: 148, height: 118, stem: 22 };
export const COUPLER_WIDTH = 84;
const BUS_LABEL_WIDTH = 130;
const BUS_GAP = 28;
const MARGIN = 18;
const BARE_SIDE = 40;

/** Upwards on the screen is -1. */
type Side = -1 | 1;

export interface Bay {
  element: Element;
  end?: End;
  bus: Bus;
  side: Side;
  /** Whether its other end is in this substation too. */
  isInternal: boolean;
  /** The channel that it points into, by the number of the row above that. */
  channel: number;
  /** Where it meets its busbar. */
  x: number;
  y: number;
}

export interface Busbar {
  bus: Bus;
  x: number;
  y: number;
  /** Its name and voltage stand on the first part, and the bays on the rest. */
  width: number;
  /** A switch in line with it, which leads to the next busbar on the right. */
  coupler?: Connection;
}

export interface Arrangement {
  busbars: Busbar[];
  bays: Bay[];
  ties: Tie[];
  width: number;
  height: number;
}

function terminalsOf(element: Element): { bus: string; end?: End; far?: string }[] {
  if ('bus' in element) return [{ bus: element.bus }];
  if (!('from' in element)) return [];
  return [
    { bus: element.from, end: 'from', far: element.to },
    { bus: element.to, end: 'to', far: element.from },
  ];
}

/** By the bus on their left. */
function couplersOf(rows: Bus[][], { elements }: Site): Map<Bus, Connection> {
  const switches = elements.filter((element) => element.list === 'switches');
  const neighbours = rows.flatMap((buses) => buses.slice(1).map((right, k) => [buses[k], right]));
  return new Map(
    neighbours.flatMap(([left, right]) => {
      const coupler = switches.find(({ from, to }) => [left, right].every(({ id }) => id === from || id === to));
      return coupler ? [[left, coupler] as const] : [];
    }),
  );
}

/** Ties face each other and come first. Plant hangs below. Lines leave at the top, or on the emptier side. */
function baysOf(bus: Bus, elements: Element[], rowOf: Map<string, number>): Bay[] {
  const row = rowOf.get(bus.id) ?? 0;
  const terminals = elements
    .flatMap((element) => terminalsOf(element).map((terminal) => ({ element, ...terminal })))
    .filter((terminal) => terminal.bus === bus.id)
    .map(({ element, end, far }) => ({ element, end, farRow: far === undefined ? undefined : rowOf.get(far) }));
  const turn = ({ end, farRow }: (typeof terminals)[number]) => {
    if (farRow !== undefined) return farRow === row ? 1 : 0;
    return end ? 3 : 2;
  };
  const bays: Bay[] = [];
  const count = (side: Side) => bays.filter((bay) => bay.side === side).length;
  for (const { element, end, farRow } of terminals.sort((a, b) => turn(a) - turn(b))) {
    const isRoomAbove = count(-1) <= count(1) + (row === 0 ? 1 : 0);
    const isUp = farRow === undefined ? end !== undefined && isRoomAbove : farRow < row;
    const [side, channel] = isUp ? ([-1, row - 1] as const) : ([1, row] as const);
    bays.push({ element, end, bus, side, channel, isInternal: farRow !== undefined, x: 0, y: 0 });
  }
  return bays;
}

/** Places one row's busbars and bays from left to right. */
function placeRow(buses: Bus[], bays: Bay[], couplers: Map<Bus, Connection>, left: number, y: number): Busbar[] {
  let x = left;
  return buses.map((bus) => {
    const sides = [-1, 1].map((side) => bays.filter((bay) => bay.bus === bus && bay.side === side));
    for (const side of sides) {
      side.forEach((bay, k) => Object.assign(bay, { x: x + BUS_LABEL_WIDTH + k * BAY.width + BAY.stem, y }));
    }
    const width = BUS_LABEL_WIDTH + BAY.width * Math.max(...sides.map(({ length }) => length));
    const busbar = { bus, x, y, width, coupler: couplers.get(bus) };
    x += width + (busbar.coupler ? COUPLER_WIDTH : BUS_GAP);
    return busbar;
  });
}

export function arrange(site: Site): Arrangement {
  const rows = [...groupBy(site.buses, ({ baseKv }) => baseKv).values()];
  const rowOf = new Map(rows.flatMap((buses, row) => buses.map(({ id }) => [id, row] as const)));
  const couplers = couplersOf(rows, site);
  const inLine = new Set<Element>(couplers.values());
  const elements = site.elements.filter((element) => !inLine.has(element));
  const bays = site.buses.flatMap((bus) => baysOf(bus, elements, rowOf));
  const internal = bays.filter(({ isInternal }) => isInternal);
  const pairs = [...groupBy(internal, ({ element }) => element).values()];
  const left = MARGIN + TRACK * pairs.filter(([a, b]) => a.channel !== b.channel).length;

  const busbars: Busbar[] = [];
  const channels: Channel[] = [];
  let y = MARGIN;
  rows.forEach((buses, row) => {
    const own = bays.filter(({ bus }) => buses.includes(bus));
    const depth = (side: Side) => (own.some((bay) => bay.side === side) ? BAY.height : BARE_SIDE);
    busbars.push(...placeRow(buses, own, couplers, left, y + depth(-1)));
    const top = y + depth(-1) + depth(1);
    const tracks = pairs.filter((pair) => pair.some(({ channel }) => channel === row));
    y = top + TRACK * (tracks.length + 1);
    channels.push({ top, bottom: y, tracks });
  });

  const width = Math.max(...busbars.map((busbar) => busbar.x + busbar.width)) + MARGIN;
  return { busbars, bays, ties: routeTies(pairs, channels, BAY.height), width, height: y + MARGIN / 2 };
}
