// The classical method (L. K. Kirchmayer, 1958): equal incremental cost times penalty factor, iterated with the losses.
import type { DispatchProblem } from './dispatch-problem';
import { equaliseIncrementalCosts } from './equal-incremental';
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
    const { steps, isSettled } = equaliseIncrementalCosts(problem.fleet.blocks, problem.balance, mw, MOST_ITERATIONS);
    this.iterations += steps;
    this.isSettled = isSettled;
    // The other limits are only measured.
    while (problem.watch(mw));
    for (const { constraint } of problem.held) constraint.value = dot(constraint.normal, mw);
  }
}
