// Vector groups such as Dyn11 or YN0yn0d1, whose letters stand in the order of the windings.
import type { Branch } from '../../engine/network/network';

type Sequence = NonNullable<Branch['sequence']>;
type Connection = NonNullable<Sequence['fromWinding']>['connection'];

export interface WindingGroup {
  connection: Connection;
  /** How far it lags the first winding, in hours of 30°. */
  clock: number;
}

const CONNECTIONS: Record<string, Connection> = { YN: 'earthed-star', Y: 'star', D: 'delta' };
const HOURS = 12;
const DEGREES_PER_HOUR = 30;

/** Undefined where the group has a zigzag winding, or is not one for that many windings. */
export function parseVectorGroup(text: string, windingCount: number): WindingGroup[] | undefined {
  const written = text.replace(/[\s,+]/g, '');
  const parts = [...written.matchAll(/(YN|Y|D|A)(\d{0,2})/gi)];
  if (parts.length !== windingCount || parts.map(([part]) => part).join('') !== written) return undefined;
  const letters = parts.map((part) => part[1].toUpperCase());
  const clocks = parts.map((part) => Number(part[2]));
  // The one figure of dYN1 belongs to the low-voltage winding, which here comes first.
  if (windingCount === 2 && /^[a-z]+[A-Z]+\d+$/.test(written)) clocks.reverse();
  // An autotransformer's two windings share one neutral.
  const shared = letters.find((letter) => letter.startsWith('Y')) ?? 'YN';
  return letters.map((letter, k) => ({
    connection: CONNECTIONS[letter === 'A' ? shared : letter],
    clock: clocks[k] - clocks[0],
  }));
}

/** PSS/E files may or may not have the group's shift in the winding's angle; it must count once. */
export function sequenceOf(from: WindingGroup, to: WindingGroup, shiftDeg: number): Sequence {
  const hoursInShift = shiftDeg % DEGREES_PER_HOUR === 0 ? shiftDeg / DEGREES_PER_HOUR : 0;
  const clock = (((to.clock - from.clock - hoursInShift) % HOURS) + HOURS) % HOURS;
  return { fromWinding: { connection: from.connection }, toWinding: { connection: to.connection }, clock };
}

/** The star point of a three-winding transformer passes all zero-sequence current, in phase with winding 1. */
export const STAR_POINT: WindingGroup = { connection: 'earthed-star', clock: 0 };
