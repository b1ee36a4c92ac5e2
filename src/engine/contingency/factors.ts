import type { Arena } from '../linear/arena';
import type { BlockLu } from '../linear/block-lu';
import type { FillPattern } from '../linear/fill-pattern';

/** Zeros in single precision, padded to a multiple of 8. */
export function singles(arena: Arena, length: number): Float32Array {
  const { buffer, byteOffset, length: padded } = arena.i32(8 * Math.ceil(length / 8));
  return new Float32Array(buffer, byteOffset, padded);
}

/**
 * A copy of a BlockLu's factors that follows changes to single rows of the matrix, and can be put back.
 * It only steers an iteration whose mismatch is exact, so single precision is enough, and takes half the time.
 */
export class UpdatableFactors {
  /** The right side of the next solve: four values a row, of which the last two are 0. */
  readonly x: Float32Array;
  private readonly size: number;
  private readonly values: Float32Array;
  private readonly saved: Float32Array;
  /** The change that is being gathered: X·Y, and where either is not zero. */
  private readonly column: Float32Array;
  private readonly row: Float32Array;
  private readonly pending: Int32Array;
  /** The rows that updates have reached, as bits. */
  private readonly changed: Int32Array;
  private readonly at: Record<'start' | 'later' | 'targets' | 'pivots' | 'lower' | 'upper' | 'x', number>;
  private isReloaded = false;

  static bytes({ size, edges }: FillPattern): number {
    return 81 * size + 68 * edges + 1024;
  }

  /** `lu` must hold factors with fixed pivots, and its arena have room for `bytes`. */
  constructor(private readonly lu: BlockLu) {
    const { arena, pattern } = lu;
    const { size, edges } = pattern;
    const blocks = (count: number) => singles(arena, 4 * count);
    this.size = size;
    [this.values, this.saved] = [blocks(size + 2 * edges), blocks(size + 2 * edges)];
    [this.x, this.column, this.row] = [blocks(size), blocks(size), blocks(size)];
    [this.pending, this.changed] = [arena.i32(Math.ceil(size / 32)), arena.i32(Math.ceil(size / 32))];
    const [pivots, x] = [this.values.byteOffset, this.x.byteOffset];
    const targets = arena.i32(pattern.later.map((j) => x + 16 * j)).byteOffset;
    const [lower, upper] = [pivots + 16 * size, pivots + 16 * (size + edges)];
    this.at = { start: lu.at.start, later: lu.at.later, targets, pivots, lower, upper, x };
    this.reload();
    this.saved.set(this.values);
  }

  /** Takes the factors that the BlockLu holds now. */
  reload(): void {
    const { arena, at, pattern } = this.lu;
    arena.kernels.factorsRound(this.size, at.diagonal, 32, this.at.pivots);
    arena.kernels.factorsRound(pattern.edges, at.edges, 64, this.at.upper);
    arena.kernels.factorsRound(pattern.edges, at.edges + 32, 64, this.at.lower);
    this.isReloaded = true;
  }

  /** Back to the first factors, bit for bit. */
  restore(): void {
    const { start, pivots, lower, upper } = this.at;
    const shift = this.saved.byteOffset - pivots;
    this.lu.arena.kernels.factorsRestore(this.size, start, pivots, lower, upper, shift, this.changed.byteOffset);
    if (this.isReloaded) this.values.set(this.saved);
    this.isReloaded = false;
  }

  /** Gives a row of the matrix the blocks `after` in place of `before`, at the `columns` listed. */
  replaceRow(row: number, columns: readonly number[], before: readonly number[], after: readonly number[]): void {
    for (let k = 0; k < after.length; k++) {
      if (after[k] === before[k]) continue;
      this.row[4 * columns[k >> 2] + (k & 3)] = after[k] - before[k];
      this.markPending(columns[k >> 2]);
    }
    this.column[4 * row] = this.column[4 * row + 3] = 1;
    this.markPending(row);
    const { start, later, pivots, lower, upper } = this.at;
    const [x, y, pending, changed] = [this.column, this.row, this.pending, this.changed].map((each) => each.byteOffset);
    this.lu.arena.kernels.factorsUpdate(this.size, start, later, pivots, lower, upper, x, y, pending, changed);
  }

  /** solution ← A⁻¹·x */
  solve(solution: Float32Array): void {
    const { kernels } = this.lu.arena;
    const { start, targets, pivots, lower, upper, x } = this.at;
    kernels.factorsForward(this.size, start, targets, pivots, lower, x);
    kernels.factorsBackward(this.size, start, targets, upper, x, solution.byteOffset);
  }

  /** x ← A⁻ᵀ·x, with each row's two values at 0 and 2. */
  solveTransposed(): void {
    const { start, targets, pivots, lower, upper, x } = this.at;
    this.lu.arena.kernels.factorsSolveTransposed(this.size, start, targets, pivots, lower, upper, x);
  }

  private markPending(row: number): void {
    this.pending[row >> 5] |= 1 << (row & 31);
  }
}
