// Small dense complex matrices, by rows.
import { solveDense } from '../fault/dense';
import { Complex } from '../linear/complex';

export type Matrix = Complex[][];

export const indices = (count: number): number[] => new Array<number>(count).fill(0).map((_, k) => k);

export function matrixOf(rows: number, columns: number, entry: (row: number, column: number) => Complex): Matrix {
  const across = indices(columns);
  return indices(rows).map((row) => across.map((column) => entry(row, column)));
}

export const diagonal = (values: readonly Complex[]): Matrix =>
  matrixOf(values.length, values.length, (row, column) => (row === column ? values[row] : Complex.ZERO));

export const identity = (size: number): Matrix => diagonal(indices(size).map(() => Complex.ONE));

export const plus = (a: Matrix, b: Matrix): Matrix => a.map((row, k) => row.map((value, j) => value.plus(b[k][j])));

export function scaled(matrix: Matrix, factor: number | Complex): Matrix {
  const by = typeof factor === 'number' ? new Complex(factor, 0) : factor;
  return matrix.map((row) => row.map((value) => value.times(by)));
}

export function applied(matrix: Matrix, vector: readonly Complex[]): Complex[] {
  return matrix.map((row) => row.reduce((total, value, k) => total.plus(value.times(vector[k])), Complex.ZERO));
}

export const transposed = (matrix: Matrix): Matrix => matrix[0].map((_, column) => matrix.map((row) => row[column]));

export function product(a: Matrix, b: Matrix): Matrix {
  const columns = transposed(b);
  return a.map((row) => applied(columns, row));
}

/** Nothing if the matrix is singular. */
export function inverse(matrix: Matrix): Matrix | undefined {
  const { x, rank } = solveDense(matrix, identity(matrix.length), 1e-14);
  return rank === matrix.length ? x : undefined;
}

/** The largest sum of a row's magnitudes. */
export const norm = (matrix: Matrix): number =>
  Math.max(...matrix.map((row) => row.reduce((total, value) => total + value.abs, 0)));

/** [a b; c d] */
export function blocks(a: Matrix, b: Matrix, c: Matrix, d: Matrix): Matrix {
  return [...a.map((row, k) => [...row, ...b[k]]), ...c.map((row, k) => [...row, ...d[k]])];
}

/** The root with a positive real part. */
export const squareRoot = (value: Complex): Complex => Complex.polar(Math.sqrt(value.abs), value.arg / 2);
