import type { Clearing } from './result';
import { rounded } from './rounding';
import type { Run } from './simulator';

/** A time that is known to be stable; and one that is known not to be, with the machine that it loses. */
interface Bracket {
  stableS?: number;
  unstableS?: number;
  machine?: string;
}

interface Search {
  /** The time that the protection takes. */
  clearingS: number;
  longestS: number;
  resolutionS: number;
  /** A margin need be known only to this share of itself, if that is coarser. */
  marginShare?: number;
}

/** What a run with one clearing time adds to a bracket. One that diverges has not been shown to be stable. */
export const learn = (clearingS: number, { verdict, synchronism }: Run): Bracket =>
  verdict === 'stable' ? { stableS: clearingS } : { unstableS: clearingS, machine: synchronism.outOfStep };

/** Bisects for the longest stable clearing time, between 0 and `longestS` or within what is already known. */
export function findCriticalClearing(
  runWith: (clearingS: number) => Run,
  search: Search,
  start: Bracket = {},
): Clearing {
  const { clearingS, longestS, resolutionS, marginShare = 0 } = search;
  const known = { ...start };
  const attempt = (timeS: number) => Object.assign(known, learn(timeS, runWith(timeS)));
  for (;;) {
    const { stableS = 0, unstableS = longestS } = known;
    if (unstableS - stableS <= Math.max(resolutionS * (1 + 1e-6), marginShare * (stableS - clearingS))) break;
    attempt(rounded((stableS + unstableS) / 2, 3));
  }
  if (known.unstableS === undefined && known.stableS !== longestS) attempt(longestS);
  if (known.stableS === undefined) attempt(0);

  const { stableS, unstableS, machine } = known;
  return {
    clearingS: rounded(clearingS, 6),
    criticalClearingS: rounded(stableS ?? 0, 6),
    criticalClearing: stableS === undefined ? 'none' : unstableS === undefined ? 'above' : 'found',
    clearingMarginS: rounded((stableS ?? 0) - clearingS, 6),
    criticalMachine: machine,
  };
}
