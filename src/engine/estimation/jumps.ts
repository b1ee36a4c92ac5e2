// No residual shows the error of a critical meter. All that can tell of one is a jump from the last good state.
import type { Memory } from './memory';
import type { Reading } from './reading';

const LEAST_JUMP_SIGMAS = 20;

/** The critical meters that have jumped. Each stays listed until others can check it, or it moves by half as much again. */
export function unconfirmedJumps(readings: readonly Reading[], { jumps, lastGood }: Memory): Memory['jumps'] {
  if (!lastGood) return [];
  const known = new Map(jumps.map((jump) => [jump.id, jump]));
  return readings
    .filter(({ use }) => use === 'critical')
    .flatMap(({ meter, surprise }) => {
      const { id, value, sigma } = meter.measurement;
      const before = known.get(id);
      if (before) return Math.abs(value - before.value) < before.size / 2 ? before : [];
      return surprise > LEAST_JUMP_SIGMAS ? { id, value, size: surprise * sigma } : [];
    });
}
