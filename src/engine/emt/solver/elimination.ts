// Sparse Gaussian elimination by Markowitz's rule with threshold pivoting. It leaves out the unknowns that are held,
// and any that has no safe pivot; what remains of their equations is the Schur complement.
import type { Stamps } from '../component';

/** A pivot is at least this share of the largest entry of its column. */
const THRESHOLD = 0.01;
/** A difference this much smaller than its terms is round-off. */
const CANCELLATION = 1e-14;

export class SparseMatrix implements Stamps {
  readonly rows: Map<number, number>[] = [];
  readonly columns: Set<number>[] = [];

  constructor(size: number) {
    while (this.rows.length < size) this.grow();
  }

  /** Adds an unknown, and gives its number. */
  grow(): number {
    this.columns.push(new Set());
    return this.rows.push(new Map()) - 1;
  }

  add(row: number, column: number, value: number): void {
    if (value === 0) return;
    const total = (this.rows[row].get(column) ?? 0) + value;
    if (Math.abs(total) > CANCELLATION * Math.abs(value)) {
      this.rows[row].set(column, total);
      this.columns[column].add(row);
    } else {
      this.rows[row].delete(column);
      this.columns[column].delete(row);
    }
  }
}

interface Pivot {
  row: number;
  column: number;
  value: number;
  /** The multiples of the pivot's row taken from others, and the rest of that row. */
  lower: [row: number, factor: number][];
  upper: [column: number, value: number][];
}

/** The safe pivot of a column that fills in least, if it fills in no more than `mostFill`. */
function choosePivot({ rows, columns }: SparseMatrix, column: number, held: ReadonlySet<number>, mostFill: number) {
  const sizeAt = (row: number) => Math.abs(rows[row].get(column) ?? 0);
  let largest = 0;
  for (const row of columns[column]) largest = Math.max(largest, sizeAt(row));
  let [best, leastFill] = [-1, mostFill + 1];
  for (const row of columns[column]) {
    const fill = (rows[row].size - 1) * (columns[column].size - 1) - (row === column ? 0.5 : 0);
    if (fill < leastFill && !held.has(row) && sizeAt(row) >= THRESHOLD * largest) [best, leastFill] = [row, fill];
  }
  return best;
}

function eliminate(matrix: SparseMatrix, row: number, column: number): Pivot {
  const { rows, columns } = matrix;
  const value = rows[row].get(column) ?? 0;
  for (const other of rows[row].keys()) columns[other].delete(row);
  const upper = [...rows[row]].filter(([other]) => other !== column);
  const lower = [...columns[column]].map((other): [number, number] => [other, (rows[other].get(column) ?? 0) / value]);
  for (const [other, factor] of lower) {
    rows[other].delete(column);
    for (const [at, entry] of upper) matrix.add(other, at, -factor * entry);
  }
  rows[row].clear();
  columns[column].clear();
  return { row, column, value, lower, upper };
}

/** Sweeps the columns, allowing more fill whenever a sweep finds nothing. */
function eliminateAll(matrix: SparseMatrix, held: ReadonlySet<number>): Pivot[] {
  const pivots: Pivot[] = [];
  let waiting = [...matrix.columns.keys()].filter((column) => !held.has(column));
  for (let mostFill = 0; waiting.length > 0;) {
    const left = waiting.filter((column) => {
      const row = choosePivot(matrix, column, held, mostFill);
      if (row >= 0) pivots.push(eliminate(matrix, row, column));
      return row < 0;
    });
    if (left.length === waiting.length) {
      if (mostFill > matrix.rows.length ** 2) break;
      mostFill = Math.ceil(1.5 * mostFill) + 1;
    }
    waiting = left;
  }
  return pivots;
}

export class Elimination {
  /** The equations and the unknowns that remain, equally many. */
  readonly rowsLeft: number[];
  readonly columnsLeft: number[];
  private readonly lowerTargets: Int32Array;
  private readonly lowerSources: Int32Array;
  private readonly lowerFactors: Float64Array;
  private readonly pivotRows: Int32Array;
  private readonly pivotColumns: Int32Array;
  private readonly pivotInverses: Float64Array;
  private readonly upperEnds: Int32Array;
  private readonly upperColumns: Int32Array;
  private readonly upperValues: Float64Array;

  /** Reduces `matrix`, in place, to the Schur complement. */
  constructor(matrix: SparseMatrix, held: ReadonlySet<number> = new Set()) {
    const pivots = eliminateAll(matrix, held);
    const lower = pivots.flatMap(({ row, lower }) => lower.map(([target, factor]) => ({ target, row, factor })));
    this.lowerTargets = Int32Array.from(lower, ({ target }) => target);
    this.lowerSources = Int32Array.from(lower, ({ row }) => row);
    this.lowerFactors = Float64Array.from(lower, ({ factor }) => factor);

    pivots.reverse();
    const upper = pivots.flatMap((pivot) => pivot.upper);
    let count = 0;
    this.pivotRows = Int32Array.from(pivots, ({ row }) => row);
    this.pivotColumns = Int32Array.from(pivots, ({ column }) => column);
    this.pivotInverses = Float64Array.from(pivots, ({ value }) => 1 / value);
    this.upperEnds = Int32Array.from(pivots, (pivot) => (count += pivot.upper.length));
    this.upperColumns = Int32Array.from(upper, ([column]) => column);
    this.upperValues = Float64Array.from(upper, ([, value]) => value);

    const without = (taken: Set<number>) => [...matrix.rows.keys()].filter((unknown) => !taken.has(unknown));
    this.rowsLeft = without(new Set(this.pivotRows));
    this.columnsLeft = without(new Set(this.pivotColumns));
  }

  /** b ← L⁻¹·b. The rows left then hold the Schur complement's right side. */
  forward(b: Float64Array): void {
    const { lowerTargets, lowerSources, lowerFactors } = this;
    for (let at = 0; at < lowerFactors.length; at++) b[lowerTargets[at]] -= lowerFactors[at] * b[lowerSources[at]];
  }

  /** Completes x, which holds the unknowns left. */
  backward(b: Float64Array, x: Float64Array): void {
    const { pivotRows, pivotColumns, pivotInverses, upperEnds, upperColumns, upperValues } = this;
    for (let pivot = 0, at = 0; pivot < pivotRows.length; pivot++) {
      let total = b[pivotRows[pivot]];
      for (const end = upperEnds[pivot]; at < end; at++) total -= upperValues[at] * x[upperColumns[at]];
      x[pivotColumns[pivot]] = total * pivotInverses[pivot];
    }
  }
}
