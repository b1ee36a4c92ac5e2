// A point, with the bounds and limits that it is held on, and the objective's gradient there.
import { ActiveSet } from './active-set';
import type { Obstacle } from './line-search';
import { type Block, type Constraint, type Coupling, Place, typicalPrice } from './problem';
import { addScaled } from './vectors';

/** In the metric a linear cost bends as if its price rose by this share over a typical block. */
const LEAST_BEND = 1e-6;
const UPDATES_BETWEEN_REFACTORINGS = 1000;

export class Face {
  readonly active: ActiveSet;
  readonly price: number;
  constraints: Constraint[] = [];
  /** Bounds and limits that the active ones imply, until one of those is released. */
  readonly dependent = new Set<number | Constraint>();
  /** The objective is the elastic constraints' violation, plus the cost times this. */
  costWeight = 1;
  coupling?: Coupling;
  private readonly marginal: Float64Array;
  private readonly coupledGradient: Float64Array;
  private readonly violationGradient: Float64Array;
  private readonly leastCurvature: number;
  private updates = 0;

  constructor(
    readonly blocks: readonly Block[],
    readonly mw: Float64Array,
  ) {
    const widths = Float64Array.from(blocks, ({ widthMw }) => widthMw).sort();
    this.price = typicalPrice(blocks);
    this.leastCurvature = (LEAST_BEND * this.price) / widths[widths.length >> 1];
    this.marginal = mw.map((used, block) => blocks[block].marginal(used));
    this.coupledGradient = new Float64Array(blocks.length);
    this.violationGradient = new Float64Array(blocks.length);
    this.active = new ActiveSet(blocks.length);
    blocks.forEach(({ widthMw }, block) => {
      if (mw[block] > 0 && mw[block] < widthMw) this.active.free(block, this.scaleOf(block));
    });
  }

  gradient(block: number): number {
    return this.costWeight * (this.marginal[block] + this.coupledGradient[block]) + this.violationGradient[block];
  }

  /** Sets the coupling, which counts from the present point. */
  couple(coupling: Coupling | undefined): void {
    this.coupledGradient.fill(0);
    if (coupling === this.coupling) return;
    this.coupling = coupling;
    this.refactor();
  }

  /** `direction` is by slot, and `coupled` is the coupling times it. */
  move(length: number, direction: Float64Array, coupled: Float64Array | undefined): void {
    const { active, blocks, mw } = this;
    for (let slot = 0; slot < active.size; slot++) {
      const block = active.blockAt[slot];
      mw[block] = Math.max(0, Math.min(blocks[block].widthMw, mw[block] + length * direction[slot]));
      this.marginal[block] = blocks[block].marginal(mw[block]);
    }
    if (coupled) addScaled(this.coupledGradient, length, coupled);
  }

  /** Moves a constraint to a place that is not on a limit. */
  leave(constraint: Constraint, place: number): void {
    if (constraint.isActive) {
      this.dependent.clear();
      this.active.release(constraint);
    }
    constraint.multiplier = 0;
    this.setPlace(constraint, place);
  }

  free(block: number): void {
    this.dependent.clear();
    this.active.free(block, this.scaleOf(block));
  }

  holdOn({ subject, limit }: Obstacle): void {
    if (typeof subject === 'number') {
      this.mw[subject] = limit === Place.onUpper ? this.blocks[subject].widthMw : 0;
      if (!this.active.fix(subject)) this.dependent.add(subject);
    } else if (this.active.activate(subject)) this.setPlace(subject, limit);
    else this.dependent.add(subject);
    if (++this.updates === UPDATES_BETWEEN_REFACTORINGS) this.refactor();
  }

  /** Sums the violation's gradient afresh, which sheds the rounding of its updates. */
  sumViolations(): void {
    this.violationGradient.fill(0);
    for (const { side, normal } of this.constraints) if (side !== 0) addScaled(this.violationGradient, side, normal);
  }

  refactor(): void {
    this.updates = 0;
    for (const constraint of this.active.refactor((block) => this.scaleOf(block))) {
      constraint.multiplier = 0;
      constraint.place = Place.within;
    }
  }

  private setPlace(constraint: Constraint, place: number): void {
    const before = constraint.side;
    constraint.place = place;
    if (constraint.side !== before) addScaled(this.violationGradient, constraint.side - before, constraint.normal);
  }

  private scaleOf(block: number): number {
    const curvature = this.blocks[block].curvature(this.mw[block]) + (this.coupling?.diagonal[block] ?? 0);
    return 1 / Math.sqrt(Math.max(curvature, this.leastCurvature));
  }
}
