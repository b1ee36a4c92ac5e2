import { type Formula, type IntegratorName, formulas } from './formulas';
import type { ImplicitSystem, Point } from './implicit-system';
import { type Sweep, WindowSolver } from './sweeps';
import { Trail } from './trail';

export interface Stepping {
  integrator: IntegratorName;
  /** The steps that a boundary value method solves at once. */
  window: number;
  sweep: Sweep;
  /** The step; or with `stepError`, the first step after each event. */
  stepS: number;
  /** The local error allowed in a step. Given, it sets the step. */
  stepError?: number;
  /** The change below which an iteration has settled. */
  tolerance: number;
}

/** Sees each accepted point, which is not its to keep. Returns true to stop the run. */
type Observer = (point: Point) => boolean;

interface Ending {
  point: Point;
  reason: 'reached' | 'stopped' | 'diverged';
}

const SHORTEST_STEP_S = 1e-6;
/** A tenth of the period of the fastest rotor swings. */
const LONGEST_AUTOMATIC_STEP_S = 0.08;
/** Enough for the error estimate of the highest order. */
const TRAIL_POINTS = 5;

/** One stretch between two events, taken a window at a time. Step by step, a window is one step. */
class Stretch {
  readonly trail: Trail;
  readonly steps: number;
  private readonly formula: Formula;
  private readonly windowSolver?: WindowSolver;
  private readonly history: Float64Array;

  constructor(
    private readonly system: ImplicitSystem,
    start: Point,
    private readonly stepping: Stepping,
  ) {
    this.formula = formulas[stepping.integrator];
    const { row, order } = this.formula;
    this.steps = row ? Math.max(stepping.window, order) : 1;
    this.trail = new Trail(start);
    this.history = new Float64Array(start.rates.length);
    if (!row) return;
    const rows = Array.from({ length: this.steps }, (_, k) => row(k + 1, this.steps));
    this.windowSolver = new WindowSolver(system, rows, stepping.sweep, stepping.tolerance, start.rates.length);
  }

  /** Adds a window to the trail. Returns its error as a share of that allowed: infinite if it was not solved. */
  attempt(stepS: number): number {
    for (let n = 0; n < this.steps; n++) if (!this.trapezoidalStep(stepS)) return Infinity;
    const error = this.errorShare(stepS);
    if (error > 1 || !this.windowSolver) return error;
    return this.windowSolver.solve(this.trail.points.slice(-this.steps - 1), stepS) ? error : Infinity;
  }

  /** Each change of step costs a factorisation, so the step moves only by a good margin. */
  nextStep(stepS: number, error: number): number {
    if (error === Infinity) return stepS / 2;
    if (this.stepping.stepError === undefined) return Math.min(2 * stepS, this.stepping.stepS);
    const factor = 0.8 * error ** (-1 / (this.formula.order + 1));
    if (error > 1) return stepS * Math.max(factor, 0.2);
    const isKnown = this.trail.points.length > this.formula.order;
    return isKnown && factor > 1.3 ? Math.min(stepS * Math.min(factor, 2), LONGEST_AUTOMATIC_STEP_S) : stepS;
  }

  private trapezoidalStep(stepS: number): boolean {
    const { history } = this;
    const { timeS, states, rates } = this.trail.newest;
    const weight = stepS / 2;
    for (let k = 0; k < history.length; k++) history[k] = states[k] + weight * rates[k];
    return this.system.solve(this.trail.extend(timeS + stepS), history, weight);
  }

  private errorShare(stepS: number): number {
    const { stepError } = this.stepping;
    if (stepError === undefined) return 0;
    const { order, errorConstant } = this.formula;
    const derivative = this.trail.largestDerivative(order, this.system.watched, this.steps);
    return (errorConstant * stepS ** (order + 1) * derivative) / stepError;
  }
}

/** Integrates from a consistent point, which it takes over, up to `endS`. No window spans that end. */
export function integrate(
  system: ImplicitSystem,
  start: Point,
  endS: number,
  stepping: Stepping,
  observe: Observer,
): Ending {
  const stretch = new Stretch(system, start, stepping);
  const { trail, steps } = stretch;
  let wantedS = stepping.stepS;
  while (endS - trail.newest.timeS > 1e-9) {
    const leftS = endS - trail.newest.timeS;
    const windows = Math.max(1, Math.ceil(leftS / (steps * wantedS) - 1e-6));
    const stepS = leftS / (steps * windows);
    const known = trail.points.length;
    const error = stretch.attempt(stepS);
    wantedS = stretch.nextStep(stepS, error);
    if (!(error <= 1)) {
      trail.retreatTo(known);
      if (!(wantedS >= SHORTEST_STEP_S)) return { point: trail.newest, reason: 'diverged' };
      continue;
    }
    if (windows === 1) trail.newest.timeS = endS;
    for (let k = known; k < known + steps; k++) {
      if (observe(trail.points[k])) return { point: trail.points[k], reason: 'stopped' };
    }
    trail.keep(TRAIL_POINTS);
  }
  return { point: trail.newest, reason: 'reached' };
}
