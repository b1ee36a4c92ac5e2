// Small dense real matrices, by rows.
export type Matrix = number[][];

export const range = (length: number): number[] => Array.from({ length }, (_, k) => k);

export const matrixOf = <Entry>(rows: number, columns: number, entry: (row: number, column: number) => Entry) =>
  range(rows).map((row) => range(columns).map((column) => entry(row, column)));

export const identity = (size: number): Matrix => matrixOf(size, size, (row, column) => Number(row === column));

export const transpose = <Entry>(a: Entry[][]): Entry[][] =>
  matrixOf(a.at(0)?.length ?? 0, a.length, (row, column) => a[column][row]);

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

export function product(a: Matrix, b: Matrix): Matrix {
  const columns = transpose(b);
  return a.map((row) => columns.map((column) => dot(row, column)));
}

/** a + factor·b */
export const sum = (a: Matrix, b: Matrix, factor = 1): Matrix =>
  a.map((row, k) => row.map((entry, j) => entry + factor * b[k][j]));

export const scaled = (a: Matrix, factor: number): Matrix => a.map((row) => row.map((entry) => factor * entry));

export const trace = (a: Matrix): number => a.reduce((total, row, k) => total + row[k], 0);

export const isDiagonal = (a: Matrix): boolean => a.every((row, k) => row.every((entry, j) => j === k || entry === 0));

/** vᵀ·A·v */
export function quadraticForm(a: Matrix, v: number[]): number {
  return a.reduce((total, row, k) => total + v[k] * dot(row, v), 0);
}

/** By Gauss-Jordan elimination with partial pivoting; nothing if the matrix is singular. */
export function inverse(a: Matrix): Matrix | undefined {
  const size = a.length;
  const rows = identity(size).map((unit, k) => [...a[k], ...unit]);
  for (let step = 0; step < size; step++) {
    let best = step;
    for (let k = step + 1; k < size; k++) if (Math.abs(rows[k][step]) > Math.abs(rows[best][step])) best = k;
    const pivot = rows[best][step];
    if (!(Math.abs(pivot) > 0)) return undefined;
    const pivotRow = rows[best].map((entry) => entry / pivot);
    rows[best] = rows[step];
    rows[step] = pivotRow;
    for (const row of rows) {
      const factor = row[step];
      if (row === pivotRow || factor === 0) continue;
      for (let j = step; j < 2 * size; j++) row[j] -= factor * pivotRow[j];
    }
  }
  return rows.map((row) => row.slice(size));
}
