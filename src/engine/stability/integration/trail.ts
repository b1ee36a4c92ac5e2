import type { Point } from './implicit-system';

const copyOf = ({ timeS, states, rates, voltages }: Point): Point => ({
  timeS,
  states: states.slice(),
  rates: rates.slice(),
  voltages: voltages.slice(),
});

/** y = y₀ + a·(y₁ − y₀) + b·(y₂ − y₀), which leaves a constant exactly as it is. */
function blend(y: Float64Array, y0: Float64Array, a: number, y1: Float64Array, b: number, y2: Float64Array): void {
  for (let k = 0; k < y.length; k++) {
    const newest = y0[k];
    y[k] = newest + a * (y1[k] - newest) + b * (y2[k] - newest);
  }
}

/** The newest points since the last event, oldest first. Points that drop out are used again. */
export class Trail {
  readonly points: Point[];
  private readonly spare: Point[] = [];

  constructor(start: Point) {
    this.points = [start];
  }

  get newest(): Point {
    return this.points[this.points.length - 1];
  }

  /** Adds a point, with values guessed by the parabola through the last three. */
  extend(timeS: number): Point {
    const { points, newest } = this;
    const point = this.spare.pop() ?? copyOf(newest);
    const before = points[Math.max(points.length - 2, 0)];
    const earliest = points[Math.max(points.length - 3, 0)];
    const factor = (own: Point, other: Point) => (timeS - other.timeS) / (own.timeS - other.timeS);
    const isParabola = points.length > 2;
    const ofEarliest = isParabola ? factor(earliest, before) * factor(earliest, newest) : 0;
    const ofBefore = points.length > 1 ? factor(before, newest) * (isParabola ? factor(before, earliest) : 1) : 0;

    blend(point.states, newest.states, ofBefore, before.states, ofEarliest, earliest.states);
    blend(point.voltages, newest.voltages, ofBefore, before.voltages, ofEarliest, earliest.voltages);
    point.timeS = timeS;
    points.push(point);
    return point;
  }

  /** Drops the points after the first `count`. */
  retreatTo(count: number): void {
    this.spare.push(...this.points.splice(count));
  }

  /** Drops all but the last `count`. */
  keep(count: number): void {
    while (this.points.length > count) this.spare.push(this.points.shift() as Point);
  }

  /** The largest derivative of this order of the given states' rates, by divided differences; 0 with too few points. */
  largestDerivative(order: number, states: readonly number[], newestCount: number): number {
    let largest = 0;
    for (let last = Math.max(order, this.points.length - newestCount); last < this.points.length; last++) {
      const points = this.points.slice(last - order, last + 1);
      const weights = points.map((point) => derivativeWeight(point, points));
      for (const state of states) {
        let derivative = 0;
        for (let k = 0; k <= order; k++) derivative += weights[k] * points[k].rates[state];
        largest = Math.max(largest, Math.abs(derivative));
      }
    }
    return largest;
  }
}

/** n!/Π(t − tₖ), over the n other points. */
function derivativeWeight(point: Point, points: readonly Point[]): number {
  const others = points.filter((other) => other !== point);
  return others.reduce((weight, other, k) => (weight * (k + 1)) / (point.timeS - other.timeS), 1);
}
