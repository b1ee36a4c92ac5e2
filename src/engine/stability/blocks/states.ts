/**
 * The state variables of all models. Blocks read `value` and write `rate`; the solver holds each state between
 * `lower` and `upper`, which is what makes a limit non-windup.
 */
export class States {
  count = 0;
  value: Float64Array = new Float64Array(64);
  rate: Float64Array = new Float64Array(64);
  lower: Float64Array = new Float64Array(64);
  upper: Float64Array = new Float64Array(64);

  /** A new state, at 0 and with no limits. Returns its index. */
  add(): number {
    if (this.count === this.value.length) this.grow();
    this.lower[this.count] = -Infinity;
    this.upper[this.count] = Infinity;
    return this.count++;
  }

  private grow(): void {
    for (const column of ['value', 'rate', 'lower', 'upper'] as const) {
      const longer = new Float64Array(2 * this.count);
      longer.set(this[column]);
      this[column] = longer;
    }
  }
}
