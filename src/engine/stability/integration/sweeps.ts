import type { Row } from './formulas';
import type { ImplicitSystem, Point } from './implicit-system';

export const SWEEPS = ['gauss-seidel', 'gauss-jacobi'] as const;
export type Sweep = (typeof SWEEPS)[number];

const MOST_SWEEPS = 60;

/**
 * Solves the rows of a boundary value method over a window. Each point keeps h/2·f of its own on the left, and all
 * else moves to the right, so a sweep is one single-step correction a point, all with the trapezoidal Jacobian.
 */
export class WindowSolver {
  private readonly histories: Float64Array[];

  constructor(
    private readonly system: ImplicitSystem,
    private readonly rows: readonly Row[],
    private readonly sweep: Sweep,
    private readonly tolerance: number,
    stateCount: number,
  ) {
    this.histories = rows.map(() => new Float64Array(stateCount));
  }

  /** `window` is the known point, and a guess for each row. False if the sweeps do not settle. */
  solve(window: readonly Point[], stepS: number): boolean {
    const isJacobi = this.sweep === 'gauss-jacobi';
    for (let count = 0; count < MOST_SWEEPS; count++) {
      let change = 0;
      if (isJacobi) this.rows.forEach((_, k) => this.gather(window, k + 1, stepS));
      for (let n = 1; n < window.length; n++) {
        if (!isJacobi) this.gather(window, n, stepS);
        change = Math.max(change, this.system.correct(window[n], this.histories[n - 1], stepS / 2));
      }
      if (!(change > this.tolerance)) return change <= this.tolerance;
    }
    return false;
  }

  /** x(n−1) + h·Σ weights·f − h/2·f(n) */
  private gather(window: readonly Point[], n: number, stepS: number): void {
    const history = this.histories[n - 1];
    const { first, weights } = this.rows[n - 1];
    history.set(window[n - 1].states);
    weights.forEach((weight, k) => {
      const { rates } = window[first + k];
      const factor = stepS * (first + k === n ? weight - 0.5 : weight);
      for (let state = 0; state < history.length; state++) history[state] += factor * rates[state];
    });
  }
}
