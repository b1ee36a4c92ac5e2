import type { Constraint } from './projection/problem';

/** A method's answer to a dispatch problem. The constraints hold their values and multipliers. */
export interface Schedule {
  /** By block. */
  readonly mw: Float64Array;
  readonly iterations: number;
  readonly isSettled: boolean;
  readonly conflicts: ReadonlySet<Constraint>;
  /** Goes on from the last answer, after the problem has changed. */
  solve(): void;
}
