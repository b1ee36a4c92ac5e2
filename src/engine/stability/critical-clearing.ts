import type { Clearing } from './result';

/** A time that is known to be stable, and one that is known not to be. */
export interface Bracket {
  stableS?: number;
  unstableS?: number;
}

const toMicroseconds = (timeS: number) => Math.round(timeS * 1e6) / 1e6;

interface Search {
  longestS: number;
  resolutionS: number;
  /** A margin need be known only to this share of itself, if that is coarser. */
  marginShare?: number;
}

/** Bisects for the longest stable clearing time, between 0 and `longestS` or within what is already known. */
export function findCriticalClearing(
  isStable: (clearingS: number) => boolean,
  clearingS: number,
  { longestS, resolutionS, marginShare = 0 }: Search,
  known: Bracket = {},
): Clearing {
  let { stableS, unstableS } = known;
  const finestS = () => Math.max(resolutionS * (1 + 1e-6), marginShare * ((stableS ?? 0) - clearingS));
  while ((unstableS ?? longestS) - (stableS ?? 0) > finestS()) {
    const middleS = ((stableS ?? 0) + (unstableS ?? longestS)) / 2;
    if (isStable(middleS)) stableS = middleS;
    else unstableS = middleS;
  }
  const outcome = (criticalClearing: Clearing['criticalClearing'], timeS: number): Clearing => ({
    clearingS: toMicroseconds(clearingS),
    criticalClearingS: toMicroseconds(timeS),
    criticalClearing,
    clearingMarginS: toMicroseconds(timeS - clearingS),
  });
  if (unstableS === undefined && (stableS === longestS || isStable(longestS))) return outcome('above', longestS);
  if (stableS === undefined && !isStable(0)) return outcome('none', 0);
  return outcome('found', stableS ?? 0);
}
