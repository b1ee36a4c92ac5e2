// Linear least squares by Householder's QR, on columns scaled to unit length.
function innerProduct(a: Float64Array, b: Float64Array, first: number): number {
  let total = 0;
  for (let k = first; k < a.length; k++) total += a[k] * b[k];
  return total;
}

export class LeastSquares {
  private readonly scales: number[];
  /** R above the diagonal; on and below it, the reflections. */
  private readonly columns: Float64Array[];
  private readonly diagonal: number[] = [];
  private readonly height: number;

  /** `ridge` is the weight that holds each scaled unknown to zero, so that near-equal columns do not cancel. */
  constructor(columns: readonly Float64Array[], ridge = 1e-11) {
    const rows = columns[0].length;
    this.height = rows + columns.length;
    this.scales = columns.map((column) => Math.sqrt(innerProduct(column, column, 0)) || 1);
    this.columns = columns.map((column, k) => {
      const padded = new Float64Array(this.height);
      for (let row = 0; row < rows; row++) padded[row] = column[row] / this.scales[k];
      padded[rows + k] = ridge;
      return padded;
    });
    this.columns.forEach((column, step) => {
      for (let earlier = 0; earlier < step; earlier++) this.reflect(earlier, column);
      const length = Math.sqrt(innerProduct(column, column, step));
      this.diagonal.push(column[step] > 0 ? -length : length);
      column[step] -= this.diagonal[step];
    });
  }

  solve(b: Float64Array): number[] {
    return this.fromOrthogonal(this.rotated(b));
  }

  /** The part of b that the columns cannot reach, in coordinates that keep its length. */
  remainder(b: Float64Array): Float64Array {
    return this.rotated(b).subarray(this.columns.length);
  }

  /** R⁻¹·w: the unknowns, from coordinates in which the fit's change is their length. */
  fromOrthogonal(w: ArrayLike<number>): number[] {
    const x = this.columns.map((_, k) => w[k]);
    for (let k = x.length - 1; k >= 0; k--) {
      x[k] /= this.diagonal[k];
      for (let row = 0; row < k; row++) x[row] -= this.columns[k][row] * x[k];
    }
    return x.map((value, k) => value / this.scales[k]);
  }

  /** R⁻ᵀ·g: a gradient by the unknowns, as one by those coordinates. */
  toOrthogonal(gradient: readonly number[]): number[] {
    const w: number[] = [];
    this.columns.forEach((column, k) => {
      const known = w.reduce((total, value, row) => total + column[row] * value, 0);
      w.push((gradient[k] / this.scales[k] - known) / this.diagonal[k]);
    });
    return w;
  }

  private rotated(b: Float64Array): Float64Array {
    const padded = new Float64Array(this.height);
    padded.set(b);
    for (let step = 0; step < this.columns.length; step++) this.reflect(step, padded);
    return padded;
  }

  private reflect(step: number, target: Float64Array): void {
    const mirror = this.columns[step];
    const factor = innerProduct(mirror, target, step) / (this.diagonal[step] * mirror[step]);
    for (let k = step; k < target.length; k++) target[k] += factor * mirror[k];
  }
}
