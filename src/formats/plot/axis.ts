/** A range that begins and ends on round numbers, with the round numbers between. */
export class Axis {
  readonly ticks: number[];
  private readonly decimals: number;

  /** `fromPx` and `toPx` are where the lowest and the highest tick lie. */
  constructor(
    [least, most]: readonly [number, number],
    private readonly fromPx: number,
    private readonly toPx: number,
    roughTicks: number,
  ) {
    // A flat curve gets a little room on either side.
    const margin = most - least > 1e-9 * Math.abs(most) ? 0 : Math.abs(most) / 100 || 1;
    const rough = (most - least + 2 * margin) / roughTicks;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough * (1 - 1e-9)) ?? 10);
    const first = Math.floor((least - margin) / step + 1e-9);
    const last = Math.ceil((most + margin) / step - 1e-9);
    this.ticks = Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step);
    this.decimals = Math.min(Math.max(0, -Math.floor(Math.log10(step) + 1e-9)), 20);
  }

  pixel(value: number): number {
    const { ticks } = this;
    const share = (value - ticks[0]) / (ticks[ticks.length - 1] - ticks[0]);
    return Math.round(10 * (this.fromPx + share * (this.toPx - this.fromPx))) / 10;
  }

  label(tick: number): string {
    return tick.toFixed(this.decimals).replace('-', '−');
  }
}

/** The least and the most of all the values; 0 to 1 if there are none. */
export function rangeOf(lists: readonly ArrayLike<number>[]): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const values of lists) {
    for (let k = 0; k < values.length; k++) {
      least = Math.min(least, values[k]);
      most = Math.max(most, values[k]);
    }
  }
  return least <= most ? [least, most] : [0, 1];
}
