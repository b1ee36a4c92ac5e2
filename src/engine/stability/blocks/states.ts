const COLUMNS = ['value', 'rate', 'lower', 'upper'] as const;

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
    if (this.count === this.value.length) this.moveTo(() => new Float64Array(2 * this.count));
    this.lower[this.count] = -Infinity;
    this.upper[this.count] = Infinity;
    return this.count++;
  }

  /** Carries each column over into the array that is given for it. */
  moveTo(arrayFor: (column: (typeof COLUMNS)[number]) => Float64Array): void {
    for (const column of COLUMNS) {
      const array = arrayFor(column);
      array.set(this[column].subarray(0, this.count));
      this[column] = array;
    }
  }
}
