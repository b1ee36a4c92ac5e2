import type { Clearing } from './result';

/** A time that is known to be stable, and one that is known not to be. */
export interface Bracket {
  stableS?: number;
  unstableS?: number;
}

const toMicroseconds = (timeS: number) => Math.round(timeS * 1e6) / 1e6;

/** Bisects for the longest stable clearing time, between 0 and `longestS` or within what is already known. */
export function findCriticalClearing(
  isStable: (clearingS: number) => boolean,
  clearingS: number,
  { longestS, resolutionS }: { longestS: number; resolutionS: number },
  known: Bracket = {},
): Clearing {
  let { stableS, unstableS } = known;
  while ((unstableS ?? longestS) - (stableS ?? 0) > resolutionS * (1 + 1e-6)) {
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
