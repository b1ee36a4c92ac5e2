// Drives the true AC mismatch of an outage to zero, steered by factors that are only near its Jacobian.
import type { OuterLoop } from '../../flow/controls/outer-loop';
import type { FlowEquations } from '../../flow/equations';
import { Broyden } from './broyden';
import type { Linearisation } from './linearisation';
import type { Mismatch } from './mismatch';
import type { PickUp } from './pick-up';
import type { PlantLimits } from './plant-limits';

const MOST_STEPS = 150;
/** Newton's method has this many steps to get near. */
const MOST_RENEWALS = 12;
/** Below this mismatch the voltages are good enough to judge reactive limits by, and Newton's method can rest. */
const NEAR_PU = 1e-2;
/** Three steps that gain less than this are a stall. */
const LEAST_GAIN = 8;
/** More rows than this are cheaper to factor afresh. */
const MOST_ROWS = 60;

export interface Controls {
  pickUp?: PickUp;
  limits?: PlantLimits;
}

export class Iteration {
  private readonly broyden: Broyden;
  /** The mismatches since the equations or the factors last changed. */
  private history: number[] = [];

  constructor(
    private readonly equations: FlowEquations,
    private readonly mismatch: Mismatch,
    private readonly linearisation: Linearisation,
    private readonly controls: Controls,
    private readonly tolerancePu: number,
  ) {
    this.broyden = new Broyden(equations);
  }

  /** For buses whose equations have changed. False if the factors are lost. */
  renew(buses: readonly number[]): boolean {
    this.restart();
    if (buses.length > MOST_ROWS) return this.renewAll();
    // The rows that anchor an island go first, so that the matrix is never singular on the way.
    const holdsAngle = (bus: number) => +this.equations.holdsAngle(bus);
    for (const bus of buses.toSorted((a, b) => holdsAngle(b) - holdsAngle(a))) this.linearisation.renewRow(bus);
    return true;
  }

  /** Renews them, and takes the first step: for an outage that leaves a mismatch at no other bus. */
  startFrom(buses: readonly number[]): boolean {
    this.mismatch.rightSide.fill(0);
    if (!this.renew(buses)) return false;
    this.step();
    return true;
  }

  /** With `isNewton` every step that is not near has fresh factors. Without, it gives up when it goes astray. */
  converge(loops: OuterLoop[], isNewton: boolean): boolean {
    const { pickUp } = this.controls;
    for (let step = 0, renewals = 0; step < MOST_STEPS; step++) {
      const mismatch = Math.max(this.mismatch.evaluate(), pickUp?.largestMismatch() ?? 0);
      const isSolved = mismatch < this.tolerancePu;
      if (isSolved && loops.some((loop) => loop.check())) {
        this.followLoops();
        continue;
      }
      const switched = this.switchPlants(mismatch, loops);
      if (isSolved && switched.length === 0) return true;

      this.history.push(mismatch);
      if (!Number.isFinite(mismatch) || (!isNewton && this.isAstray())) return false;
      if (switched.length > 0) {
        if (!this.renew(switched)) return false;
      } else if ((isNewton && mismatch > NEAR_PU) || this.isStalled()) {
        if (++renewals > MOST_RENEWALS || !this.renewAll()) return false;
      }
      pickUp?.rebalance(this.mismatch.rightSide);
      this.step();
    }
    return false;
  }

  private switchPlants(mismatch: number, loops: OuterLoop[]): number[] {
    const isSolved = mismatch < this.tolerancePu;
    // Other loops come before the limits, and wait for a solution.
    const isTime = isSolved || (mismatch < NEAR_PU && loops.length === 0 && this.history.length > 0);
    const switched = (isTime && this.controls.limits?.check(isSolved ? 0 : mismatch)) || [];
    // A plant that is released has moved its voltage.
    if (switched.some((bus) => this.equations.holdsMagnitude(bus))) this.mismatch.evaluate();
    return switched;
  }

  private step(): void {
    this.linearisation.factors.solve(this.broyden.next);
    this.broyden.takeStep();
  }

  private renewAll(): boolean {
    this.restart();
    return this.linearisation.renewAll() && Number.isFinite(this.mismatch.evaluate());
  }

  /** The load flow's loops move `vm`, `va` and the shunts. */
  private followLoops(): void {
    const { shuntMvar, grid } = this.equations;
    for (const shunt of shuntMvar.keys()) this.mismatch.follow(grid.shuntBus[shunt]);
    this.equations.evaluate();
    this.restart();
  }

  private isStalled(): boolean {
    const { history } = this;
    return history.length > 3 && history[history.length - 1] * LEAST_GAIN > history[history.length - 4];
  }

  private isAstray(): boolean {
    const { history } = this;
    return history.length > 2 && history[history.length - 1] > Math.max(history[0], history[1], NEAR_PU);
  }

  private restart(): void {
    this.broyden.restart();
    this.history = [];
  }
}
