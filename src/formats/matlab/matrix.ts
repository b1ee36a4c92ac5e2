// MATLAB's values, and what can be done with them. Faults are InputErrors, which the interpreter places.
import { InputError } from '../../engine/errors';
import { LIMITS, overLimit } from '../limits';

export interface Matrix {
  rows: number;
  columns: number;
  /** Row by row. Never changed once made. */
  data: readonly number[];
  /** The line on which each row was written. */
  lines?: readonly number[];
  /** The result of a comparison, which selects by mask. */
  isLogical?: boolean;
}

export type Value = Matrix | string | Value[];

export const scalar = (value: number): Matrix => ({ rows: 1, columns: 1, data: [value] });
export const rowVector = (data: number[]): Matrix => ({ rows: 1, columns: data.length, data });
export const isMatrix = (value: Value): value is Matrix => typeof value !== 'string' && !Array.isArray(value);
const sizeOf = ({ rows, columns }: Matrix): string => `${rows} by ${columns}`;

export function requireRoom(count: number): void {
  if (!(count <= LIMITS.numbers)) throw new InputError(overLimit(LIMITS.numbers, 'numbers, written or computed'));
}

export function tabulate(rows: number, columns: number, entry: (row: number, column: number) => number): Matrix {
  requireRoom(Math.max(rows, 1) * Math.max(columns, 1));
  const data: number[] = [];
  for (let row = 0; row < rows; row++) for (let column = 0; column < columns; column++) data.push(entry(row, column));
  return { rows, columns, data };
}

/** An entry, with a single row or column standing for all. */
const spread = ({ rows, columns, data }: Matrix, row: number, column: number): number =>
  data[(rows === 1 ? 0 : row) * columns + (columns === 1 ? 0 : column)];

export function combine(left: Matrix, right: Matrix, operation: (a: number, b: number) => number): Matrix {
  const common = (a: number, b: number) => {
    if (a !== b && a !== 1 && b !== 1) throw new InputError(`sizes ${sizeOf(left)} and ${sizeOf(right)} do not agree.`);
    return a === 1 ? b : a;
  };
  const entry = (row: number, column: number) => operation(spread(left, row, column), spread(right, row, column));
  return tabulate(common(left.rows, right.rows), common(left.columns, right.columns), entry);
}

export const transpose = (matrix: Matrix): Matrix => ({
  ...tabulate(matrix.columns, matrix.rows, (row, column) => matrix.data[column * matrix.columns + row]),
  isLogical: matrix.isLogical,
});

export function stack(blocks: Matrix[]): Matrix {
  const filled = blocks.filter(({ data }) => data.length > 0);
  const columns = filled.at(0)?.columns ?? 0;
  const odd = filled.find((block) => block.columns !== columns);
  if (odd) throw new InputError(`a row of ${odd.columns} numbers cannot go under one of ${columns}.`);
  const rows = filled.reduce((sum, block) => sum + block.rows, 0);
  requireRoom(rows * columns);
  const lines = filled.every((block) => block.lines) ? filled.flatMap((block) => block.lines ?? []) : undefined;
  return { rows, columns, data: filled.flatMap(({ data }) => data), lines };
}

export const sideBySide = (blocks: Matrix[]): Matrix => transpose(stack(blocks.map(transpose)));

/** The places, from 0, that an index selects. */
export function placesOf(index: Matrix): number[] {
  const { data } = transpose(index);
  if (index.isLogical) return data.flatMap((selected, k) => (selected ? [k] : []));
  const odd = data.find((place) => !Number.isInteger(place) || place < 1);
  if (odd !== undefined) throw new InputError(`an index must be a whole number from 1, not ${odd}.`);
  return data.map((place) => place - 1);
}

export function select(matrix: Matrix, rows: number[], columns: number[]): Matrix {
  if (rows.some((row) => row >= matrix.rows) || columns.some((column) => column >= matrix.columns)) {
    throw new InputError(`an index lies outside the table, which is ${sizeOf(matrix)}.`);
  }
  const { data, lines, isLogical } = matrix;
  const selected = tabulate(rows.length, columns.length, (i, j) => data[rows[i] * matrix.columns + columns[j]]);
  return { ...selected, isLogical, lines: lines && rows.map((row) => lines[row]) };
}

/** A copy with some entries replaced, grown with zeros where they lie outside. */
export function replace(matrix: Matrix, rows: number[], columns: number[], value: Matrix): Matrix {
  const isVector = Math.min(rows.length, columns.length) === 1 && Math.min(value.rows, value.columns) === 1;
  const fits = isVector
    ? value.data.length === rows.length * columns.length
    : value.rows === rows.length && value.columns === columns.length;
  if (!fits && value.data.length !== 1) {
    throw new InputError(`${sizeOf(value)} numbers cannot replace ${rows.length} by ${columns.length}.`);
  }
  requireRoom(rows.length * columns.length);
  const reach = (places: number[], size: number) => places.reduce((most, place) => Math.max(most, place + 1), size);
  const grown = tabulate(reach(rows, matrix.rows), reach(columns, matrix.columns), (row, column) =>
    row < matrix.rows && column < matrix.columns ? matrix.data[row * matrix.columns + column] : 0,
  );
  const data = [...grown.data];
  rows.forEach((row, i) => {
    columns.forEach(
      (column, j) => (data[row * grown.columns + column] = value.data[fits ? i * columns.length + j : 0]),
    );
  });
  return { ...grown, data, lines: matrix.lines };
}
