// The classical method (L. K. Kirchmayer, 1958): equal incremental cost times penalty factor, iterated with the losses.
// Each change is damped by the curvature that the losses showed in the last, or units of level cost would flip for ever.
import type { DispatchProblem } from './dispatch-problem';
import { equalIncrementalCost } from './equal-incremental';
import type { Constraint } from './projection/problem';
import { dot } from './projection/vectors';
import type { Schedule } from './schedule';

const MOST_ITERATIONS = 1000;

export class KirchmayerSchedule implements Schedule {
  readonly mw: Float64Array;
  readonly conflicts = new Set<Constraint>();
  iterations = 0;
  isSettled = false;

  constructor(private readonly problem: DispatchProblem) {
    this.mw = problem.fleet.fill(problem.presentMw);
  }

  solve(): void {
    const { problem, mw } = this;
    problem.balance.linearise(mw);
    this.isSettled = false;
    for (let count = 0, damping = 0; count < MOST_ITERATIONS && !this.isSettled; count++) {
      damping = Math.max(damping / 2, this.iterate(damping));
      this.isSettled = !problem.balance.linearise(mw);
    }
    // The other limits are only measured.
    while (problem.watch(mw));
    for (const { constraint } of problem.held) constraint.value = dot(constraint.normal, mw);
  }

  /** Returns the curvature of the losses' cost along the change. */
  private iterate(damping: number): number {
    const { fleet, balance } = this.problem;
    const before = this.mw.slice();
    for (const island of balance.constraints)
      island.multiplier = equalIncrementalCost(fleet.blocks, island, this.mw, damping);
    this.iterations++;
    const change = this.mw.map((mw, block) => mw - before[block]);
    const coupling = balance.coupling(balance.constraints.map(({ multiplier }) => multiplier));
    const square = dot(change, change);
    return coupling && square > 0 ? dot(change, coupling.times(change)) / square : 0;
  }
}
