// General sparse LU with partial pivoting, a column at a time (Gilbert and Peierls, 1988).

/** A square matrix as a list of entries. Those at one place add up. */
export class Triplets {
  readonly columns: { rows: number[]; values: number[] }[];

  constructor(readonly size: number) {
    this.columns = Array.from({ length: size }, () => ({ rows: [], values: [] }));
  }

  add(row: number, column: number, value: number): void {
    if (value === 0) return;
    this.columns[column].rows.push(row);
    this.columns[column].values.push(value);
  }
}

/** A triangular factor by columns, without its diagonal. */
class Factor {
  readonly start = [0];
  readonly rows: number[] = [];
  readonly values: number[] = [];

  push(row: number, value: number): void {
    this.rows.push(row);
    this.values.push(value);
  }

  endColumn(): void {
    this.start.push(this.rows.length);
  }

  subtractColumn(column: number, multiple: number, x: Float64Array): void {
    for (let at = this.start[column]; at < this.start[column + 1]; at++) x[this.rows[at]] -= this.values[at] * multiple;
  }
}

/** The diagonal is kept as pivot, which preserves a sparse order, while it is this share of the largest candidate. */
const DIAGONAL_PREFERENCE = 0.01;
/** A pivot this much smaller than its column's entries is round-off. */
const SINGULAR = 1e-14;

/** Columns are taken in their own order, so number them for sparsity first. */
export class PivotingLu {
  private readonly lower = new Factor();
  private readonly upper = new Factor();
  private readonly pivots: Float64Array;
  private readonly rowOfStep: Int32Array;
  private readonly stepOfRow: Int32Array;
  private readonly work: Float64Array;
  private readonly visited: Int32Array;

  private constructor(private readonly size: number) {
    this.pivots = new Float64Array(size);
    this.work = new Float64Array(size);
    this.rowOfStep = new Int32Array(size);
    this.stepOfRow = new Int32Array(size).fill(-1);
    this.visited = new Int32Array(size).fill(-1);
  }

  /** The factors, or nothing if the matrix is singular. */
  static factor(matrix: Triplets): PivotingLu | undefined {
    const lu = new PivotingLu(matrix.size);
    return matrix.columns.every(({ rows, values }, step) => lu.eliminate(step, rows, values)) ? lu : undefined;
  }

  /** x ← A⁻¹ x */
  solve(x: Float64Array): void {
    const { size, work, rowOfStep } = this;
    work.set(x.subarray(0, size));
    for (let step = 0; step < size; step++) {
      x[step] = work[rowOfStep[step]];
      if (x[step] !== 0) this.lower.subtractColumn(step, x[step], work);
    }
    for (let step = size - 1; step >= 0; step--) this.upper.subtractColumn(step, (x[step] /= this.pivots[step]), x);
  }

  private eliminate(step: number, rows: number[], values: number[]): boolean {
    const { work, stepOfRow } = this;
    const reached = this.reach(step, rows);
    for (const row of reached) work[row] = 0;
    let scale = 0;
    rows.forEach((row, k) => {
      work[row] += values[k];
      scale = Math.max(scale, Math.abs(values[k]));
    });

    let [pivotRow, largest] = [-1, 0];
    for (const row of reached) {
      if (stepOfRow[row] >= 0) {
        this.upper.push(stepOfRow[row], work[row]);
        this.lower.subtractColumn(stepOfRow[row], work[row], work);
      } else if (Math.abs(work[row]) > largest) {
        [pivotRow, largest] = [row, Math.abs(work[row])];
      }
    }
    if (!(largest > SINGULAR * scale)) return false;
    const isCandidate = this.visited[step] === step && stepOfRow[step] < 0;
    if (isCandidate && Math.abs(work[step]) >= DIAGONAL_PREFERENCE * largest) pivotRow = step;

    this.pivots[step] = work[pivotRow];
    this.rowOfStep[step] = pivotRow;
    stepOfRow[pivotRow] = step;
    for (const row of reached) if (stepOfRow[row] < 0) this.lower.push(row, work[row] / work[pivotRow]);
    this.lower.endColumn();
    this.upper.endColumn();
    return true;
  }

  /** The rows that L⁻¹ times this column fills, each before those that it feeds: a depth-first search of L. */
  private reach(step: number, rows: number[]): number[] {
    const { visited, stepOfRow, lower } = this;
    const finished: number[] = [];
    const path: { row: number; at: number; end: number }[] = [];
    const enter = (row: number) => {
      if (visited[row] === step) return;
      visited[row] = step;
      const column = stepOfRow[row];
      path.push(column < 0 ? { row, at: 0, end: 0 } : { row, at: lower.start[column], end: lower.start[column + 1] });
    };
    for (const root of rows) {
      enter(root);
      while (path.length > 0) {
        const top = path[path.length - 1];
        if (top.at < top.end) {
          enter(lower.rows[top.at++]);
        } else {
          finished.push(top.row);
          path.pop();
        }
      }
    }
    return finished.reverse();
  }
}
