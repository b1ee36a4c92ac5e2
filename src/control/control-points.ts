// Which points of a list frequency control reads and writes.
import type { Telemetry } from '../engine/frequency-control/control-error';
import { type Point, pointId } from '../telemetry/point';

const USED = new Set(['frequency-hz', 'mw', 'set-mw']);

export class ControlPoints {
  private readonly byPlace = new Map<string, Point[]>();
  /** Every zone asks after every bus of its island, and few have a meter. */
  private readonly frequencyBuses = new Set<string>();

  constructor(points: readonly Point[]) {
    for (const point of points.filter(({ quantity }) => USED.has(quantity))) {
      this.byPlace.set(pointId(point), [...this.at(point), point]);
      if (point.quantity === 'frequency-hz') this.frequencyBuses.add(point.element);
    }
  }

  setPoint(element: string): Point | undefined {
    return this.at({ element, quantity: 'set-mw' }).find(({ writable }) => writable);
  }

  /** `goodValue` gives nothing for a point that cannot be trusted. */
  telemetry(goodValue: (point: Point) => number | undefined): Telemetry {
    const read = (points: Point[]) => points.map(goodValue).find((value) => value !== undefined);
    return {
      frequencyHz: (element) =>
        this.frequencyBuses.has(element) ? read(this.at({ element, quantity: 'frequency-hz' })) : undefined,
      mw: (element, end) => read(this.at({ element, end, quantity: 'mw' })),
      range: (element) => {
        const { min, max } = this.setPoint(element) ?? {};
        return min === undefined || max === undefined ? undefined : { min, max };
      },
    };
  }

  private at(place: Parameters<typeof pointId>[0]): Point[] {
    return this.byPlace.get(pointId(place)) ?? [];
  }
}
