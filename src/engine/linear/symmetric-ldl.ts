import type { FillPattern } from './fill-pattern';
import { PivotingLu, Triplets } from './pivoting-lu';

const LARGEST_MULTIPLIER = 1e8;

/** A real symmetric matrix, such as the DC load flow's B, and its factors L·D·Lᵀ. It pivots if fixed pivots fail. */
export class SymmetricLdl {
  readonly diagonal: Float64Array;
  /** By edge of the pattern. */
  readonly offDiagonal: Float64Array;
  private pivoted?: PivotingLu;

  constructor(readonly pattern: FillPattern) {
    this.diagonal = new Float64Array(pattern.size);
    this.offDiagonal = new Float64Array(pattern.edges);
  }

  /** Clears the matrix, has `assemble` add to it, and factors it. False if it is singular. */
  factor(assemble: () => void): boolean {
    const fill = () => {
      this.diagonal.fill(0);
      this.offDiagonal.fill(0);
      assemble();
    };
    fill();
    this.pivoted = undefined;
    if (this.eliminate()) return true;
    fill();
    this.pivoted = PivotingLu.factor(this.triplets());
    return this.pivoted !== undefined;
  }

  /** x ← A⁻¹ x */
  solve(x: Float64Array): void {
    if (this.pivoted) return this.pivoted.solve(x);
    const { size, start, later } = this.pattern;
    const { diagonal, offDiagonal } = this;
    for (let k = 0; k < size; k++) {
      const value = x[k];
      if (value === 0) continue;
      for (let edge = start[k], end = start[k + 1]; edge < end; edge++) x[later[edge]] -= offDiagonal[edge] * value;
    }
    for (let k = size - 1; k >= 0; k--) {
      let sum = x[k] * diagonal[k];
      for (let edge = start[k], end = start[k + 1]; edge < end; edge++) sum -= offDiagonal[edge] * x[later[edge]];
      x[k] = sum;
    }
  }

  /** Leaves D⁻¹ and L in place. */
  private eliminate(): boolean {
    const { size, start, later, updates } = this.pattern;
    const { diagonal, offDiagonal } = this;
    for (let k = 0, update = 0; k < size; k++) {
      const inverse = (diagonal[k] = 1 / diagonal[k]);
      if (!Number.isFinite(inverse)) return false;
      for (let a = start[k], end = start[k + 1]; a < end; a++) {
        const multiplier = offDiagonal[a] * inverse;
        if (Math.abs(multiplier) > LARGEST_MULTIPLIER) return false;
        diagonal[later[a]] -= multiplier * offDiagonal[a];
        for (let b = a + 1; b < end; b++) offDiagonal[updates[update++]] -= multiplier * offDiagonal[b];
        offDiagonal[a] = multiplier;
      }
    }
    return true;
  }

  private triplets(): Triplets {
    const { size, start, later } = this.pattern;
    const matrix = new Triplets(size);
    for (let k = 0; k < size; k++) {
      matrix.add(k, k, this.diagonal[k]);
      for (let edge = start[k]; edge < start[k + 1]; edge++) {
        matrix.add(k, later[edge], this.offDiagonal[edge]);
        matrix.add(later[edge], k, this.offDiagonal[edge]);
      }
    }
    return matrix;
  }
}
