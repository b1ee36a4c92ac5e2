// Gradient projection (J. B. Rosen, J. SIAM 8, 1960), in the metric of the cost's curvature, with conjugate directions.
// With N the active normals, g the gradient and S the metric:
//   multipliers  y = (NᵀS²N)⁻¹ NᵀS²g        direction  z = -S²(g - N·y)
// Where z is nil, a bound or limit whose multiplier has the wrong sign is released; with none, the point is optimal.
import type { Face } from './face';
import { Path } from './line-search';
import { type Constraint, Place } from './problem';
import { addScaled, dot, largestMagnitude } from './vectors';

/** A gradient below this share of a typical price is nil. */
const NIL_GRADIENT = 1e-9;
/**
 * Where hundreds of units have one price, the losses alone part them, and the valley is long and all but level.
 * So with losses, what is nil grows tenfold in so many conjugate steps, up to a share below the formula's own error.
 */
const PATIENCE = { steps: 150, nilGradient: 5e-4 };
/** The multipliers' rounding, as a share of the largest. */
const ROUNDING = 1e-12;
/** A value that moves at less than this share of the fastest block's speed stands still. */
const NIL_SPEED = 1e-10;
const NIL_STEP_MW = 1e-8;
/** A face is left early when a release promises this many times more than staying does. */
const EARLY_RELEASE = 2;
/** After so many steps of no length, Bland's rule takes over until one has length. It cannot cycle. */
const STALLED = 100;

interface Release {
  subject: number | Constraint;
  /** What the objective gains for each MW of the move. */
  gain: number;
  /** Where a constraint goes. */
  place: number;
}

/** What an active constraint gains by moving up (`sense` 1) or down (-1), and where it then lies. */
function releaseOf(constraint: Constraint, sense: number): Release {
  const leavesRange = constraint.place === sense || constraint.floor === constraint.ceiling;
  const charge = leavesRange ? (constraint.isElastic ? 1 : Infinity) : 0;
  const place = leavesRange ? Place.above * sense : Place.within;
  return { subject: constraint, gain: -sense * constraint.multiplier - charge, place };
}

export class Descent {
  iterations = 0;
  // By slot. The first three are in the metric; the direction is in MW.
  private readonly projected: Float64Array;
  private readonly lastProjected: Float64Array;
  private readonly conjugate: Float64Array;
  private readonly direction: Float64Array;
  private readonly multipliers: Float64Array;
  private readonly byBlock: Float64Array;
  private isOnSameFace = false;
  private stalls = 0;
  private coupledSteps = 0;

  constructor(private readonly face: Face) {
    const vector = () => new Float64Array(face.blocks.length);
    this.projected = vector();
    this.lastProjected = vector();
    this.conjugate = vector();
    this.direction = vector();
    this.multipliers = vector();
    this.byBlock = vector();
  }

  /** Goes to the least of the face's objective, or until `isDone`. False if the iterations ran out. */
  run(isDone: () => boolean): boolean {
    const { blocks, constraints } = this.face;

    const last = this.iterations + 10_000 + 200 * (blocks.length + constraints.length);
    this.isOnSameFace = false;
    this.stalls = 0;
    while (this.iterations < last && !isDone()) {
      const mayRelease = this.mayReleaseEarly();
      const steepness = this.project();
      const nil = Math.max(this.nilGradient, ROUNDING * this.findMultipliers());
      const isStationary = steepness <= nil;
      const wanted = isStationary ? 2 * nil : EARLY_RELEASE * steepness;
      const release: Release | undefined = isStationary || mayRelease ? this.findRelease(wanted) : undefined;
      if (isStationary && !release) return true;
      if (release) this.release(release);
      else this.step();
      this.iterations++;
    }
    return this.iterations < last;
  }

  private mayReleaseEarly(): boolean {
    return this.isOnSameFace && this.stalls === 0;
  }

  private get nilGradient(): number {
    const { costWeight, price } = this.face;
    if (costWeight === 0) return NIL_GRADIENT;
    return (
      costWeight * price * Math.min(NIL_GRADIENT * 10 ** (this.coupledSteps / PATIENCE.steps), PATIENCE.nilGradient)
    );
  }

  /** Projects the downhill gradient on the face. Returns its largest entry, as a price. */
  private project(): number {
    const { face, projected } = this;
    const { size, blockAt, scale } = face.active;
    for (let slot = 0; slot < size; slot++) projected[slot] = -scale[slot] * face.gradient(blockAt[slot]);
    face.active.project(projected, this.multipliers);
    let steepness = 0;
    for (let slot = 0; slot < size; slot++) steepness = Math.max(steepness, Math.abs(projected[slot]) / scale[slot]);
    return steepness;
  }

  /** Returns the largest. */
  private findMultipliers(): number {
    const { active } = this.face;
    active.solve(this.multipliers);
    active.constraints.forEach((constraint, k) => (constraint.multiplier = -this.multipliers[k]));
    return largestMagnitude(this.multipliers, active.constraints.length);
  }

  /** The bound or limit that holds the objective back most, if by more than `wanted`; after stalling, the first. */
  private findRelease(wanted: number): Release | undefined {
    const { face, byBlock: earned } = this;
    const takesFirst = this.stalls > STALLED;
    earned.fill(0);
    for (const { multiplier, normal } of face.active.constraints) addScaled(earned, multiplier, normal);

    let best: Release | undefined;
    for (let block = 0; block < earned.length; block++) {
      if (face.active.slotOf[block] >= 0) continue;
      const gain = (earned[block] - face.gradient(block)) * (face.mw[block] === 0 ? 1 : -1);
      if (gain <= (best?.gain ?? wanted)) continue;
      best = { subject: block, gain, place: Place.within };
      if (takesFirst) return best;
    }
    for (const constraint of face.constraints) {
      if (!constraint.isActive) continue;
      const release = releaseOf(constraint, constraint.multiplier < 0 ? 1 : -1);
      if (release.gain <= (best?.gain ?? wanted)) continue;
      best = release;
      if (takesFirst) return best;
    }
    return best;
  }

  private release({ subject, place }: Release): void {
    if (typeof subject === 'number') this.face.free(subject);
    else this.face.leave(subject, place);
    this.isOnSameFace = false;
  }

  private step(): void {
    const { face, direction } = this;
    const descent = this.chooseDirection();
    const fastest = largestMagnitude(direction, face.active.size);
    const rates = face.constraints.map((constraint) => (constraint.isActive ? 0 : this.rateOf(constraint)));
    const path = this.survey(rates, NIL_SPEED * fastest);
    const coupled = face.coupling?.times(this.directionByBlock());
    const curvature = face.costWeight === 0 ? 0 : this.curvatureAhead(descent, path.reach, coupled);
    const { length, crossed, stop } = path.search(descent, curvature);

    face.move(length, direction, coupled);
    face.constraints.forEach((constraint, k) => (constraint.value += length * rates[k]));
    for (const { subject, beyond } of crossed) face.leave(subject, beyond);
    if (stop) face.holdOn(stop);
    if (coupled && this.isOnSameFace && !stop) this.coupledSteps++;
    this.isOnSameFace = !stop && crossed.length === 0;
    this.stalls = stop && length * fastest < NIL_STEP_MW ? this.stalls + 1 : 0;
  }

  /** The projected gradient, made conjugate to the last step on this face (Polak-Ribière). Returns the rate of descent. */
  private chooseDirection(): number {
    const { projected, lastProjected, conjugate, direction } = this;
    const { size, scale } = this.face.active;
    const square = dot(projected, projected, size);
    let carried = 0;
    if (this.isOnSameFace) {
      carried = Math.max(0, square - dot(projected, lastProjected, size)) / dot(lastProjected, lastProjected, size);
      if (carried * Math.abs(dot(projected, conjugate, size)) > square / 2) carried = 0;
    }
    for (let slot = 0; slot < size; slot++) {
      conjugate[slot] = projected[slot] + carried * conjugate[slot];
      direction[slot] = scale[slot] * conjugate[slot];
      lastProjected[slot] = projected[slot];
    }
    return dot(projected, conjugate, size);
  }

  private rateOf({ normal }: Constraint): number {
    const { size, blockAt } = this.face.active;
    let rate = 0;
    for (let slot = 0; slot < size; slot++) rate += normal[blockAt[slot]] * this.direction[slot];
    return rate;
  }

  private survey(rates: number[], nilSpeed: number): Path {
    const { active, blocks, constraints, dependent, mw } = this.face;
    const path = new Path(this.stalls > STALLED);
    for (let block = 0; block < blocks.length; block++) {
      if (active.slotOf[block] < 0 || dependent.has(block)) continue;
      const rate = this.direction[active.slotOf[block]];
      if (rate > nilSpeed) path.addWall(block, Place.onUpper, blocks[block].widthMw - mw[block], rate);
      else if (rate < -nilSpeed) path.addWall(block, Place.onLower, mw[block], -rate);
    }
    constraints.forEach((constraint, k) => {
      if (Math.abs(rates[k]) > nilSpeed && !dependent.has(constraint)) path.addConstraint(constraint, rates[k]);
    });
    return path;
  }

  private directionByBlock(): Float64Array {
    const { size, blockAt } = this.face.active;
    this.byBlock.fill(0);
    for (let slot = 0; slot < size; slot++) this.byBlock[blockAt[slot]] = this.direction[slot];
    return this.byBlock;
  }

  /** Exact for quadratic costs. For others, the greater of its values here and where the step is expected to end. */
  private curvatureAhead(descent: number, reach: number, coupled: Float64Array | undefined): number {
    const { active, blocks, costWeight, mw } = this.face;
    const after = (length: number) => {
      let sum = 0;
      for (let slot = 0; slot < active.size; slot++) {
        const block = active.blockAt[slot];
        const rate = this.direction[slot];
        sum += rate * (rate * blocks[block].curvature(mw[block] + length * rate) + (coupled ? coupled[block] : 0));
      }
      return costWeight * sum;
    };
    const here = Math.max(0, after(0));
    return Math.max(here, after(Math.min(reach, descent / here)));
  }
}
