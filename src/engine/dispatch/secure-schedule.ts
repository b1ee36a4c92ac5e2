// Gradient projection, repeated until the losses have settled and no line that it was not given is overloaded.
import type { DispatchProblem } from './dispatch-problem';
import { equaliseIncrementalCosts } from './equal-incremental';
import type { Constraint } from './projection/problem';
import { ProjectionSolver } from './projection/solver';
import type { Schedule } from './schedule';

/** A cold start begins with steps that are projected on all the bounds at once, and heed no line. */
const OPENING_STEPS = 8;
/** Where limits conflict the losses may tip the schedule to and fro. After this many rounds their slopes are kept. */
const FREE_ROUNDS = 20;
const MOST_ROUNDS = 60;

export class SecureSchedule implements Schedule {
  readonly mw: Float64Array;
  isSettled = false;
  private readonly solver: ProjectionSolver;

  constructor(private readonly problem: DispatchProblem) {
    const { fleet, balance, options, presentMw } = problem;
    const earlier = new Map(options.warmStart?.generators.map(({ id, pMw }) => [id, pMw]));
    this.mw = fleet.fill(presentMw.map((mw, unit) => earlier.get(fleet.units[unit].generator.id) ?? mw));
    if (options.warmStart)
      equaliseIncrementalCosts(fleet.blocks, balance, this.mw.slice(), 1); // For a first price.
    else equaliseIncrementalCosts(fleet.blocks, balance, this.mw, OPENING_STEPS);
    this.solver = new ProjectionSolver(fleet.blocks, this.mw);
  }

  get iterations(): number {
    return this.solver.iterations;
  }

  get conflicts(): ReadonlySet<Constraint> {
    return this.solver.conflicts;
  }

  solve(): void {
    this.settle();
    this.solver.capMultipliers();
  }

  private settle(): void {
    const { problem, solver, mw } = this;
    const { balance } = problem;
    balance.linearise(mw);
    problem.watch(mw);
    for (let rounds = 1; ; rounds++) {
      const constraints = problem.held.map(({ constraint }) => constraint);
      solver.solve(constraints, balance.coupling());
      this.isSettled = solver.isSettled && rounds < MOST_ROUNDS;
      if (!this.isSettled) return;
      if (problem.watch(mw)) rounds = 0;
      if (!balance.linearise(mw, rounds > FREE_ROUNDS) && rounds > 0) return;
    }
  }
}
