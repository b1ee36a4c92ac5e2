type Values = Float64Array | Int32Array;

/** Remembers what an outage overwrites, so that the base case comes back bit for bit. */
export class Journal {
  private readonly entries: { values: Values; index: number; before: number }[] = [];

  /** Call it before changing `count` values in some other way. */
  keep(values: Values, first: number, count = 1): void {
    for (let index = first; index < first + count; index++) this.entries.push({ values, index, before: values[index] });
  }

  set(values: Values, index: number, value: number): void {
    this.keep(values, index);
    values[index] = value;
  }

  undo(): void {
    for (let entry = this.entries.pop(); entry; entry = this.entries.pop()) entry.values[entry.index] = entry.before;
  }
}
