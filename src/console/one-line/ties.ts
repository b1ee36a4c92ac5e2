// The conductors between the two bays of a transformer or switch. They may cross, but never run along each other.
import type { Element } from '../grid/equipment';

export const TRACK = 11;

type Corner = [x: number, y: number];

interface Terminal {
  element: Element;
  x: number;
  y: number;
  side: number;
  channel: number;
}

/** The room under a row of busbars, in which each tie has a level track of its own. */
export interface Channel {
  top: number;
  bottom: number;
  tracks: Terminal[][];
}

export interface Tie {
  element: Element;
  corners: Corner[];
}

/** From the tip of one of a tie's bays to its track. It steps aside where another tie comes down that column. */
function lead(terminal: Terminal, pair: Terminal[], { top, bottom, tracks }: Channel, bayHeight: number): Corner[] {
  const { x, y, side } = terminal;
  const level = top + TRACK * (tracks.indexOf(pair) + 1);
  const others = tracks.filter((other) => other !== pair).flat();
  const isColumnTaken = side < 0 && others.some((other) => other.side > 0 && other.x === x);
  const tip: Corner = [x, y + side * bayHeight];
  if (!isColumnTaken) return [tip, [x, level]];
  return [tip, [x, bottom], [x + TRACK, bottom], [x + TRACK, level]];
}

/** A tie that passes a row goes round its left end. */
export function routeTies(pairs: Terminal[][], channels: Channel[], bayHeight: number): Tie[] {
  const detours = pairs.filter(([a, b]) => a.channel !== b.channel);
  return pairs.map((pair) => {
    const [first, second] = pair.map((terminal) => lead(terminal, pair, channels[terminal.channel], bayHeight));
    const aside = TRACK * (detours.indexOf(pair) + 1);
    const detour = aside > 0 ? [first, second].map((corners): Corner => [aside, corners[corners.length - 1][1]]) : [];
    return { element: pair[0].element, corners: [...first, ...detour, ...second.toReversed()] };
  });
}
