/** A system at one instant: its states x, their rates dx/dt, and its algebraic unknowns V. */
export interface Point {
  timeS: number;
  readonly states: Float64Array;
  readonly rates: Float64Array;
  readonly voltages: Float64Array;
}

/**
 * x′ = f(x, V) and 0 = g(x, V), as an integrator sees it. Every implicit step comes down to the same equations:
 * x = history + weight·f(x, V), with g = 0. The point comes in as a guess, and leaves with its rates.
 */
export interface ImplicitSystem {
  /** The states whose truncation error sets the step. */
  readonly watched: readonly number[];
  /** False if the equations were not solved. */
  solve(point: Point, history: Float64Array, weight: number): boolean;
  /** One Newton iteration with the held Jacobian. Returns the largest change that it made. */
  correct(point: Point, history: Float64Array, weight: number): number;
}
