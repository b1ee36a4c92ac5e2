import type { Point, Sample } from './point';
import type { Signal } from './signal';

const RANK = { suspect: 1, stale: 2, bad: 3 };
const rankOf = ({ doubt, value }: Signal): number => (doubt ? RANK[doubt.quality] + (value === null ? 3 : 0) : 0);

/** Chooses between a point's sources, and decides what is worth passing on. */
export class LivePoint {
  /** The last sample passed on. */
  latest: Sample | undefined;

  constructor(
    readonly point: Point,
    private readonly first: Signal,
    private readonly second?: Signal,
  ) {}

  /** The new sample, if the quality has changed or the value has left the dead band. */
  update(): Sample | undefined {
    const { first, second, latest } = this;
    const signal = second && rankOf(second) < rankOf(first) ? second : first;
    const { value, doubt, arrivalTime } = signal;
    const quality = doubt?.quality ?? 'good';
    if (latest?.quality === quality && latest.reason === doubt?.reason && this.isNear(latest.value, value)) {
      return undefined;
    }
    const sample: Sample = {
      point: this.point.id,
      value,
      quality,
      sourceTime: signal.sourceTime || arrivalTime,
      arrivalTime,
    };
    if (doubt) sample.reason = doubt.reason;
    this.latest = sample;
    return sample;
  }

  /** A fall to zero always counts: it is how dead equipment shows. */
  private isNear(before: number | null, after: number | null): boolean {
    if (before === after) return true;
    return before !== null && after !== null && after !== 0 && Math.abs(after - before) < this.point.deadBand;
  }
}
