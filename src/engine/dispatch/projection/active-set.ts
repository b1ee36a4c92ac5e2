// The active constraints' normals N, over the blocks that are off their bounds, as S·N = Q·R.
// S scales each block by its cost's curvature, and R is the Cholesky factor of Rosen's NᵀN in that metric.
// Each change updates Q and R by plane rotations (Daniel, Gragg, Kaufman and Stewart, Math. Comp. 30, 1976).
import type { Constraint } from './problem';
import { addScaled, dot, rotate } from './vectors';

/** A normal whose projection is less than this share of it depends on the active ones. */
const DEPENDENT = 1e-11;
/** A projection that shrinks a vector to less than this share has lost digits, and is repeated. */
const CANCELLED = 0.1;

export class ActiveSet {
  readonly constraints: Constraint[] = [];
  /** The number of free blocks. Each has a slot, which is its row of Q. */
  size = 0;
  readonly blockAt: Int32Array;
  /** -1 for a block that is fixed on a bound. */
  readonly slotOf: Int32Array;
  /** By slot. */
  readonly scale: Float64Array;
  private readonly columnsOfQ: Float64Array[] = [];
  private readonly rowsOfR: Float64Array[] = [];
  private readonly spareColumn: Float64Array;
  private readonly spareRow: Float64Array;
  private readonly unused: Float64Array[] = [];

  constructor(private readonly blockCount: number) {
    this.blockAt = new Int32Array(blockCount);
    this.slotOf = new Int32Array(blockCount).fill(-1);
    this.scale = new Float64Array(blockCount);
    this.spareColumn = this.vector();
    this.spareRow = this.vector();
  }

  /** Takes from v, by slot, its part along the normals, and leaves Qᵀv in `along`. Returns the length of the rest. */
  project(v: Float64Array, along: Float64Array): number {
    const { columnsOfQ, size } = this;
    along.fill(0, 0, columnsOfQ.length);
    let length = Math.sqrt(dot(v, v, size));
    for (let pass = 0; pass < 2; pass++) {
      columnsOfQ.forEach((column, k) => {
        const part = dot(column, v, size);
        along[k] += part;
        addScaled(v, -part, column, size);
      });
      const before = length;
      length = Math.sqrt(dot(v, v, size));
      if (length >= CANCELLED * before) break;
    }
    return length;
  }

  /** along ← R⁻¹·along: the multipliers of the active constraints. */
  solve(along: Float64Array): void {
    for (let count = this.rowsOfR.length, k = count - 1; k >= 0; k--) {
      const row = this.rowsOfR[k];
      let rest = along[k];
      for (let later = k + 1; later < count; later++) rest -= row[later] * along[later];
      along[k] = rest / row[k];
    }
  }

  /** False, and no change, if the constraint depends on the active ones. */
  activate(constraint: Constraint): boolean {
    const { size, spareColumn, spareRow } = this;
    for (let slot = 0; slot < size; slot++)
      spareColumn[slot] = this.scale[slot] * constraint.normal[this.blockAt[slot]];
    const length = this.normaliseRest();
    if (length === 0) return false;

    const count = this.constraints.length;
    const [column, newRow] = [this.vector(), this.vector()];
    column.set(spareColumn.subarray(0, size));
    this.rowsOfR.forEach((row, k) => (row[count] = spareRow[k]));
    newRow.fill(0, 0, count)[count] = length;
    this.columnsOfQ.push(column);
    this.rowsOfR.push(newRow);
    this.constraints.push(constraint);
    return true;
  }

  release(constraint: Constraint): void {
    const { columnsOfQ, rowsOfR } = this;
    const at = this.constraints.indexOf(constraint);
    this.constraints.splice(at, 1);
    const count = this.constraints.length;
    for (const row of rowsOfR) row.copyWithin(at, at + 1, count + 1);
    for (let k = at; k < count; k++) this.turn(k, columnsOfQ[k + 1], rowsOfR[k + 1], rowsOfR[k][k], rowsOfR[k + 1][k]);
    this.unused.push(...columnsOfQ.splice(count), ...rowsOfR.splice(count));
  }

  free(block: number, scale: number): void {
    const { spareColumn, spareRow } = this;
    const slot = this.size++;
    this.blockAt[slot] = block;
    this.slotOf[block] = slot;
    this.scale[slot] = scale;
    if (this.constraints.length === 0) return;
    spareColumn.fill(0, 0, slot)[slot] = 1;
    this.constraints.forEach(({ normal }, k) => {
      this.columnsOfQ[k][slot] = 0;
      spareRow[k] = scale * normal[block];
    });
    this.rowsOfR.forEach((row, k) => this.turn(k, spareColumn, spareRow, row[k], spareRow[k]));
  }

  /** False, and no change, if the active constraints already hold the block where it is. */
  fix(block: number): boolean {
    const { columnsOfQ, spareColumn, spareRow } = this;
    const slot = this.slotOf[block];
    spareColumn.fill(0, 0, this.size)[slot] = 1;
    if (this.normaliseRest() === 0) return false;
    spareRow.fill(0, 0, columnsOfQ.length);
    for (let k = columnsOfQ.length - 1; k >= 0; k--) {
      this.turn(k, spareColumn, spareRow, spareColumn[slot], -columnsOfQ[k][slot]);
    }

    const last = --this.size;
    for (const column of columnsOfQ) column[slot] = column[last];
    this.scale[slot] = this.scale[last];
    this.blockAt[slot] = this.blockAt[last];
    this.slotOf[this.blockAt[slot]] = slot;
    this.slotOf[block] = -1;
    return true;
  }

  /** Factors afresh in a new metric, which sheds the updates' rounding. Returns the constraints found dependent. */
  refactor(scaleOf: (block: number) => number): Constraint[] {
    for (let slot = 0; slot < this.size; slot++) this.scale[slot] = scaleOf(this.blockAt[slot]);
    this.unused.push(...this.columnsOfQ.splice(0), ...this.rowsOfR.splice(0));
    return this.constraints.splice(0).filter((constraint) => !this.activate(constraint));
  }

  /** Projects the spare column and makes it a unit vector. Returns the projection's length, or 0 if that is nil. */
  private normaliseRest(): number {
    const { size, spareColumn } = this;
    if (this.constraints.length === size) return 0;
    const whole = Math.sqrt(dot(spareColumn, spareColumn, size));
    const length = this.project(spareColumn, this.spareRow);
    if (length <= DEPENDENT * whole) return 0;
    for (let slot = 0; slot < size; slot++) spareColumn[slot] /= length;
    return length;
  }

  /** Rotates Q's column k and R's row k against another pair, by the angle of (x, y). Their product is unchanged. */
  private turn(k: number, column: Float64Array, row: Float64Array, x: number, y: number): void {
    if (y === 0) return;
    const radius = Math.sqrt(x * x + y * y);
    rotate(this.columnsOfQ[k], column, x / radius, y / radius, 0, this.size);
    rotate(this.rowsOfR[k], row, x / radius, y / radius, k, this.constraints.length);
  }

  private vector(): Float64Array {
    return this.unused.pop() ?? new Float64Array(this.blockCount);
  }
}
