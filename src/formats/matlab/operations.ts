// The operators, functions and constants that a case file may use.
import { InputError } from '../../engine/errors';
import { combine, type Matrix, placesOf, rowVector, scalar, tabulate, transpose } from './matrix';

const ARITHMETIC = new Map<string, (a: number, b: number) => number>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['^', (a, b) => a ** b],
]);

const COMPARISONS: Record<string, (a: number, b: number) => boolean> = {
  '==': (a, b) => a === b,
  '~=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '&': (a, b) => a !== 0 && b !== 0,
  '&&': (a, b) => a !== 0 && b !== 0,
  '|': (a, b) => a !== 0 || b !== 0,
  '||': (a, b) => a !== 0 || b !== 0,
};

const each = (operation: (x: number) => number) => (matrix: Matrix) => ({
  rows: matrix.rows,
  columns: matrix.columns,
  data: matrix.data.map(operation),
});
const test = (holds: (x: number) => boolean) => (matrix: Matrix) => ({
  ...each((x) => Number(holds(x)))(matrix),
  isLogical: true,
});

export const UNARY_OPERATORS: Record<string, (operand: Matrix) => Matrix> = {
  '+': each((x) => x),
  '-': each((x) => -x),
  '~': test((x) => x === 0),
  "'": transpose,
};

export function applyBinary(operator: string, left: Matrix, right: Matrix): Matrix {
  const arithmetic = ARITHMETIC.get(operator.replace('.', ''));
  if (!arithmetic) return { ...combine(left, right, (a, b) => Number(COMPARISONS[operator](a, b))), isLogical: true };
  const [manyLeft, manyRight] = [left.data.length > 1, right.data.length > 1];
  const isAlgebra = { '*': manyLeft && manyRight, '/': manyRight, '^': manyLeft || manyRight }[operator];
  if (isAlgebra) throw new InputError(`Tieline does no matrix algebra; ".${operator}" works entry by entry.`);
  return combine(left, right, arithmetic);
}

export function numberIn({ data }: Matrix): number {
  if (data.length !== 1) throw new InputError(`one number is needed here, not ${data.length}.`);
  return data[0];
}

export function range(first: number, step: number, last: number): Matrix {
  const count = step === 0 ? 0 : Math.max(0, Math.floor((last - first) / step + 1e-10) + 1);
  return tabulate(1, count, (_, k) => first + k * step);
}

function find(matrix: Matrix): Matrix {
  const found = rowVector(placesOf({ ...matrix, isLogical: true }).map((place) => place + 1));
  return matrix.rows === 1 ? found : transpose(found);
}

const filled = (value: number) => (rows: Matrix, columns: Matrix) =>
  tabulate(Math.max(0, Math.floor(numberIn(rows))), Math.max(0, Math.floor(numberIn(columns))), () => value);

const MATHEMATICS = ['sqrt', 'abs', 'exp', 'log', 'log10', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan'] as const;

/** Each takes just as many arguments as it declares. */
export const FUNCTIONS = new Map<string, (...operands: Matrix[]) => Matrix>([
  ...MATHEMATICS.map((name) => [name, each((x) => Math[name](x))] as const),
  ['pi', () => scalar(Math.PI)],
  ['inf', () => scalar(Infinity)],
  ['nan', () => scalar(NaN)],
  ['true', () => ({ ...scalar(1), isLogical: true })],
  ['false', () => ({ ...scalar(0), isLogical: true })],
  ['isinf', test((x) => Math.abs(x) === Infinity)],
  ['isnan', test(Number.isNaN)],
  ['find', find],
  ['zeros', filled(0)],
  ['ones', filled(1)],
  ['min', (a, b) => combine(a, b, Math.min)],
  ['max', (a, b) => combine(a, b, Math.max)],
  ['size', (matrix, dimension) => scalar([matrix.rows, matrix.columns][numberIn(dimension) - 1] ?? 1)],
  ['length', ({ rows, columns, data }) => scalar(data.length === 0 ? 0 : Math.max(rows, columns))],
]);
