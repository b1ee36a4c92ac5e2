// Gradient projection from any start: first the violation is minimised, rank by rank, and then the cost.
import { Descent } from './descent';
import { Face } from './face';
import { type Block, Constraint, type Coupling, Place } from './problem';
import { dot } from './vectors';

/** A limit that is passed by no more than this is met. */
export const TOLERANCE_MW = 1e-5;
const ON_LIMIT_MW = 1e-7;
/** On the way to a feasible point the cost steers too: a MW of violation counts as this many at a typical price. */
const VIOLATION_PRICE = 1e3;
/** A limit that cannot be met is priced at no more than this many times a typical price. */
const PRICE_CAP = 50;
const NIL_MULTIPLIER = 1e-7;

/** What a stage of the solve makes of a constraint. One that is `kept` gets no worse. */
type Role = 'elastic' | 'kept' | 'ignored';

export class ProjectionSolver {
  /** The constraints that cannot be met, and those that stand in their way. */
  readonly conflicts = new Set<Constraint>();
  /** False if the last solve ran out of iterations. */
  isSettled = true;
  private readonly face: Face;
  private readonly descent: Descent;

  /** `mw` is the start, within the blocks' bounds. It becomes the solution. */
  constructor(blocks: readonly Block[], mw: Float64Array) {
    this.face = new Face(blocks, mw);
    this.descent = new Descent(this.face);
  }

  get iterations(): number {
    return this.descent.iterations;
  }

  /** Goes on from the last solution. Since then constraints may have come and gone, and their limits moved. */
  solve(constraints: Constraint[], coupling?: Coupling): void {
    this.pose(constraints, coupling);
    this.conflicts.clear();
    this.isSettled = true;
    const ranks = [...new Set(constraints.map(({ rank }) => rank))].sort((a, b) => a - b);
    for (const rank of ranks) this.satisfy(rank);
    this.minimise(1, () => 'kept');
  }

  /**
   * The last MW of relief for a violated limit may cost any amount, and so may the solution's multipliers.
   * This puts in their place those of a second solve, in which such a limit can be passed at a capped price.
   */
  capMultipliers(): void {
    const { blocks, mw, constraints, coupling, price } = this.face;
    const copies = constraints.map(({ normal, rank, lower, upper }) => new Constraint(normal, rank, lower, upper));
    const violated = new Set(copies.filter((_, k) => constraints[k].violation > TOLERANCE_MW));
    if (violated.size === 0) return;
    const pricing = new ProjectionSolver(blocks, mw.slice());
    const cap = PRICE_CAP * price;
    pricing.pose(copies, coupling);
    pricing.minimise(1 / cap, (copy) => (violated.has(copy) ? 'elastic' : 'kept'));
    copies.forEach(({ multiplier, side }, k) => (constraints[k].multiplier = cap * (multiplier - side)));
  }

  private pose(constraints: Constraint[], coupling: Coupling | undefined): void {
    const { face } = this;
    const staying = new Set(constraints);
    for (const constraint of face.constraints) if (!staying.has(constraint)) face.leave(constraint, Place.within);
    face.constraints = constraints;
    face.couple(coupling);
    this.measure();
  }

  /** Meets the constraints of one rank, or comes as near as those of lower rank allow. */
  private satisfy(rank: number): void {
    const { face } = this;
    const ranked = face.constraints.filter((constraint) => constraint.rank === rank);
    const violated = (byMw: number) => ranked.filter(({ violation }) => violation > byMw);
    const isMet = () => ranked.every(({ side }) => side === 0);
    const roles = (ofLater: Role) => (constraint: Constraint) =>
      constraint.rank === rank ? 'elastic' : constraint.rank < rank ? 'kept' : ofLater;

    if (violated(ON_LIMIT_MW).length === 0) return;
    this.minimise(1 / (VIOLATION_PRICE * face.price), roles('kept'), isMet);
    if (violated(TOLERANCE_MW / 10).length === 0) return;
    this.minimise(0, roles('ignored'), isMet);
    const unmet = violated(TOLERANCE_MW);
    if (unmet.length === 0) return;
    const opposing = face.active.constraints.filter(({ multiplier }) => Math.abs(multiplier) > NIL_MULTIPLIER);
    for (const constraint of [...unmet, ...opposing]) this.conflicts.add(constraint);
  }

  private minimise(costWeight: number, roleOf: (constraint: Constraint) => Role, isDone = () => false): void {
    const { face } = this;
    face.costWeight = costWeight;
    for (const constraint of face.constraints) this.cast(constraint, roleOf(constraint));
    face.sumViolations();
    face.dependent.clear();
    if (!this.descent.run(isDone)) this.isSettled = false;
    this.measure();
  }

  /** Sets the limits in force for a role, and the constraint's place against them. */
  private cast(constraint: Constraint, role: Role): void {
    const { lower, upper, value } = constraint;
    constraint.isElastic = role === 'elastic';
    constraint.floor = role === 'ignored' ? -Infinity : lower;
    constraint.ceiling = role === 'ignored' ? Infinity : upper;
    if (role === 'kept' && value < lower - ON_LIMIT_MW) constraint.floor = value;
    if (role === 'kept' && value > upper + ON_LIMIT_MW) constraint.ceiling = value;

    const { floor, ceiling, place } = constraint;
    if (constraint.isActive && Math.abs(value - (place === Place.onUpper ? ceiling : floor)) <= ON_LIMIT_MW) return;
    if (value < floor - ON_LIMIT_MW) this.face.leave(constraint, Place.below);
    else this.face.leave(constraint, value > ceiling + ON_LIMIT_MW ? Place.above : Place.within);
  }

  private measure(): void {
    for (const constraint of this.face.constraints) constraint.value = dot(constraint.normal, this.face.mw);
  }
}
