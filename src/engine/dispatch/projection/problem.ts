// What gradient projection solves: the least Σ cost(x) with 0 ≤ x ≤ width and lower ≤ normal·x ≤ upper. All in MW.

/** A stretch of one unit's range, over which its incremental cost is smooth and never falls. */
export interface Block {
  readonly widthMw: number;
  /** The incremental cost, with so many MW of the block in use. */
  marginal(mw: number): number;
  /** The slope of the incremental cost. */
  curvature(mw: number): number;
}

/** Where a constraint's value lies. On a limit the constraint is active. */
export const Place = { below: -2, onLower: -1, within: 0, onUpper: 1, above: 2 } as const;

export class Constraint {
  value = 0;
  place: number = Place.within;
  /** What the objective gains for each MW by which the active limit rises. */
  multiplier = 0;
  /** The limits in force: wider than the true ones where those cannot be met. */
  floor = -Infinity;
  ceiling = Infinity;
  /** An elastic constraint may be passed, and the objective counts by how much. Any other stops a step. */
  isElastic = false;

  constructor(
    readonly normal: Float64Array,
    /** Where not all can be met, those of the lowest rank come first. */
    readonly rank: number,
    public lower = -Infinity,
    public upper = Infinity,
  ) {}

  get isActive(): boolean {
    return Math.abs(this.place) === 1;
  }

  /** The slope of the violation against the value: -1, 0 or 1. */
  get side(): number {
    return Math.trunc(this.place / 2);
  }

  get violation(): number {
    return Math.max(0, this.lower - this.value, this.value - this.upper);
  }
}

/** A term ½·Δxᵀ·H·Δx of the cost that ties the blocks together, as the losses do. Δx counts from the start. */
export interface Coupling {
  times(direction: Float64Array): Float64Array;
  /** Roughly H's diagonal. */
  diagonal: Float64Array;
}

/** The dearest incremental cost of a typical block, against which tolerances are set. */
export function typicalPrice(blocks: readonly Block[]): number {
  const prices = blocks.map((block) => Math.max(Math.abs(block.marginal(0)), Math.abs(block.marginal(block.widthMw))));
  const positive = Float64Array.from(prices.filter((price) => price > 0)).sort();
  return positive.length === 0 ? 1 : positive[positive.length >> 1];
}
