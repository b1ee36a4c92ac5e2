export const clamp = (value: number, min: number, max: number): number =>
  value < min ? min : value > max ? max : value;

/** A pair of limits. They give way to the starting value, since a run must start in equilibrium. */
export class Limits {
  constructor(
    public min: number,
    public max: number,
    private readonly onWidened: (value: number) => void,
  ) {}

  start(value: number): number {
    if (Math.abs(this.run(value) - value) > 1e-6) this.onWidened(value);
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
    return value;
  }

  run(input: number): number {
    return clamp(input, this.min, this.max);
  }
}
