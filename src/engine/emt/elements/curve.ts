export type Point = [amps: number, value: number];

/** An odd, piecewise-linear function of current. Its last segment has no end. */
export class Curve {
  private readonly points: Point[];

  constructor(points: Point[]) {
    this.points = [[0, 0], ...points];
  }

  inverse(): Curve {
    return new Curve(this.points.slice(1).map(([amps, value]) => [value, amps]));
  }

  segmentAt(amps: number): number {
    let segment = 0;
    while (segment < this.points.length - 2 && Math.abs(amps) > this.points[segment + 1][0]) segment++;
    return segment;
  }

  slopeAt(amps: number): number {
    const segment = this.segmentAt(amps);
    const [low, high] = [this.points[segment], this.points[segment + 1]];
    return (high[1] - low[1]) / (high[0] - low[0]);
  }

  at(amps: number): number {
    const low = this.points[this.segmentAt(amps)];
    return Math.sign(amps) * (low[1] + this.slopeAt(amps) * (Math.abs(amps) - low[0]));
  }
}
