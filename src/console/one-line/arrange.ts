// Lays out a substation: a row of busbars for each voltage, the highest on top, with a bay for all that ends on them.
import type { End } from '../../engine/network/fields';
import type { Bus } from '../../engine/network/network';
import type { Element, Site } from '../grid/equipment';
import { groupBy } from '../grid/groups';

export const BAY = { width: 148, height: 118, stem: 22 };
const BUS_LABEL_WIDTH = 150;
const BUS_GAP = 28;
const TRACK = 12;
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
}

export interface Arrangement {
  busbars: Busbar[];
  bays: Bay[];
  /** The conductors between the two bays of a transformer or switch. */
  ties: { element: Element; points: [number, number][] }[];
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

/** Ties face each other and come first. Plant hangs below. Lines leave at the top, or on the emptier side. */
function baysOf(bus: Bus, { elements }: Site, rowOf: Map<string, number>): Bay[] {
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
    const isRoomAbove = count(-1) <= count(1) + (row === 0 ? 3 : 0);
    const isUp = farRow === undefined ? end !== undefined && isRoomAbove : farRow < row;
    bays.push({ element, end, bus, side: isUp ? -1 : 1, isInternal: farRow !== undefined, x: 0, y: 0 });
  }
  return bays;
}

/** Places one row's busbars and bays from left to right. */
function placeRow(buses: Bus[], bays: Bay[], left: number, y: number): Busbar[] {
  let x = left;
  return buses.map((bus) => {
    const sides = [-1, 1].map((side) => bays.filter((bay) => bay.bus === bus && bay.side === side));
    for (const side of sides) {
      side.forEach((bay, k) => Object.assign(bay, { x: x + BUS_LABEL_WIDTH + k * BAY.width + BAY.stem, y }));
    }
    const busbar = { bus, x, y, width: BUS_LABEL_WIDTH + BAY.width * Math.max(...sides.map(({ length }) => length)) };
    x += busbar.width + BUS_GAP;
    return busbar;
  });
}

const tipOf = ({ x, y, side }: Bay): [number, number] => [x, y + side * BAY.height];

export function arrange(site: Site): Arrangement {
  const rows = [...groupBy(site.buses, ({ baseKv }) => baseKv).values()];
  const rowOf = new Map(rows.flatMap((buses, row) => buses.map(({ id }) => [id, row] as const)));
  const bays = site.buses.flatMap((bus) => baysOf(bus, site, rowOf));
  const rowOfBay = ({ bus }: Bay) => rowOf.get(bus.id) ?? 0;
  const pairs = [
    ...groupBy(
      bays.filter(({ isInternal }) => isInternal),
      ({ element }) => element,
    ).values(),
  ];

  // Each tie has a track of its own in the channel under a row. One that passes a row goes round its left end.
  const channelOf = (bay: Bay) => rowOfBay(bay) - (bay.side < 0 ? 1 : 0);
  const tracks = rows.map((_, row) => pairs.filter((pair) => pair.some((bay) => channelOf(bay) === row)).reverse());
  const detours = pairs.filter(([a, b]) => channelOf(a) !== channelOf(b));
  const left = MARGIN + TRACK * detours.length;

  const busbars: Busbar[] = [];
  const channelTops: number[] = [];
  let y = MARGIN;
  rows.forEach((buses, row) => {
    const own = bays.filter((bay) => rowOfBay(bay) === row);
    const depth = (side: Side) => (own.some((bay) => bay.side === side) ? BAY.height : BARE_SIDE);
    busbars.push(...placeRow(buses, own, left, y + depth(-1)));
    y += depth(-1) + depth(1);
    channelTops.push(y);
    y += TRACK * (tracks[row].length + 1);
  });

  const ties = pairs.map((pair) => {
    const [upper, lower] = pair;
    const [first, second] = pair.map(
      (bay) => channelTops[channelOf(bay)] + TRACK * (tracks[channelOf(bay)].indexOf(pair) + 1),
    );
    const aside = MARGIN / 2 + TRACK * detours.indexOf(pair);
    const detour: [number, number][] = detours.includes(pair)
      ? [
          [aside, first],
          [aside, second],
        ]
      : [];
    const points: [number, number][] = [tipOf(upper), [upper.x, first], ...detour, [lower.x, second], tipOf(lower)];
    return { element: upper.element, points };
  });
  return {
    busbars,
    bays,
    ties,
    width: Math.max(...busbars.map(({ x, width }) => x + width)) + MARGIN,
    height: y + MARGIN,
  };
}
