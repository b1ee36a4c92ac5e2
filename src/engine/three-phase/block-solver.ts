// A real sparse system whose unknowns come in pairs, solved by 2×2 blocks.
import { BlockLu } from '../linear/block-lu';
import { FillPattern } from '../linear/fill-pattern';
import { PivotingLu, type Triplets } from '../linear/pivoting-lu';

/** Block factors list their updates, which grow with the cube of a dense part. Beyond this the plain ones serve. */
const MOST_UPDATES = 4e7;

function patternOf({ size, columns }: Triplets): FillPattern {
  const [from, to]: number[][] = [[], []];
  const lastColumn = new Int32Array(size / 2).fill(-1);
  columns.forEach(({ rows }, column) => {
    for (const row of rows) {
      if (lastColumn[row >> 1] === column >> 1) continue;
      lastColumn[row >> 1] = column >> 1;
      from.push(row >> 1);
      to.push(column >> 1);
    }
  });
  return new FillPattern(size / 2, from, to);
}

function updateCount({ start }: FillPattern): number {
  return start.subarray(1).reduce((count, end, k) => count + (end - start[k]) ** 2 / 2, 0);
}

/** x ← A⁻¹·x. False if the matrix is singular. */
export function solveInPairs(matrix: Triplets, x: Float64Array): boolean {
  const pattern = patternOf(matrix);
  if (updateCount(pattern) > MOST_UPDATES) {
    const factors = PivotingLu.factor(matrix);
    factors?.solve(x);
    return factors !== undefined;
  }
  const lu = new BlockLu(pattern);
  const assemble = () =>
    matrix.columns.forEach(({ rows, values }, column) =>
      rows.forEach(
        (row, k) => (lu.values[lu.offset(row >> 1, column >> 1) + 2 * (column & 1) + (row & 1)] += values[k]),
      ),
    );
  if (!lu.factor(assemble)) return false;
  const vector = lu.vector();
  vector.set(x);
  lu.solve(vector);
  x.set(vector);
  return true;
}
