/** x(n) − x(n−1) = h·Σ weights[k]·f(first + k) */
export interface Row {
  first: number;
  weights: readonly number[];
}

export interface Formula {
  order: number;
  /** The local error is this times h^(order+1) times the derivative of that order. */
  errorConstant: number;
  /** Row n, from 1, of a window. A formula without rows goes step by step. */
  row?: (n: number, steps: number) => Row;
}

const over = (divisor: number, ...weights: number[]) => weights.map((weight) => weight / divisor);

const TRAPEZIUM = over(2, 1, 1);
const RAM3 = { main: over(12, 5, 8, -1), last: over(12, -1, 8, 5) };
const ETR4 = { first: over(24, 9, 19, -5, 1), main: over(24, -1, 13, 13, -1), last: over(24, 1, -5, 19, 9) };

/** The trapezoidal rule, and the boundary value methods of Iavernaro, La Scala and Mazzia (1998). */
export const formulas = {
  trapezoidal: { order: 2, errorConstant: 1 / 12 },
  etr2: { order: 2, errorConstant: 1 / 12, row: (n) => ({ first: n - 1, weights: TRAPEZIUM }) },
  ram3: {
    order: 3,
    errorConstant: 1 / 24,
    row: (n, steps) => (n < steps ? { first: n - 1, weights: RAM3.main } : { first: n - 2, weights: RAM3.last }),
  },
  etr4: {
    order: 4,
    errorConstant: 19 / 720,
    row(n, steps) {
      if (n === 1) return { first: 0, weights: ETR4.first };
      return n < steps ? { first: n - 2, weights: ETR4.main } : { first: n - 3, weights: ETR4.last };
    },
  },
} satisfies Record<string, Formula>;

export type IntegratorName = keyof typeof formulas;
