// Small complex systems, by Gauss-Jordan elimination with complete pivoting.
import { Complex } from '../linear/complex';

function largestEntry(rows: Complex[][], first: number, isFree: boolean[]) {
  let [row, column, size] = [-1, -1, 0];
  for (let k = first; k < rows.length; k++) {
    for (let j = 0; j < isFree.length; j++) {
      if (isFree[j] && rows[k][j].absSquared > size) [row, column, size] = [k, j, rows[k][j].absSquared];
    }
  }
  return { row, column, size: Math.sqrt(size) };
}

/**
 * X of A·X = B, all by rows. Pivots below `negligible` times the first are taken as zero, and the unknowns that the
 * equations then leave open are zero; `rank` counts the others.
 */
export function solveDense(a: Complex[][], b: Complex[][], negligible = 0): { x: Complex[][]; rank: number } {
  const rows = a.map((row, k) => [...row, ...b[k]]);
  const isFree = a.map(() => true);
  const pivotColumns: number[] = [];
  let least = 0;
  for (let step = 0; step < rows.length; step++) {
    const { row, column, size } = largestEntry(rows, step, isFree);
    if (size <= least) break;
    least ||= negligible * size;
    const scale = rows[row][column].inverse();
    const pivotRow = rows[row].map((value) => value.times(scale));
    rows[row] = rows[step];
    rows.forEach((other, k) => {
      rows[k] = k === step ? pivotRow : other.map((value, j) => value.minus(other[column].times(pivotRow[j])));
    });
    isFree[column] = false;
    pivotColumns.push(column);
  }
  const x = b.map((row) => row.map(() => Complex.ZERO));
  pivotColumns.forEach((column, step) => (x[column] = rows[step].slice(a.length)));
  return { x, rank: pivotColumns.length };
}
