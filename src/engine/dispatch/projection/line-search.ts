// How far to go along a direction: to the line minimum, or to the bound or limit that comes before it.
import { type Constraint, Place } from './problem';

/** A bound or limit may be passed by this much, to stop on one that is met more squarely (Harris, 1973). */
const OVERSHOOT_MW = 1e-9;

/** A bound or limit that lies ahead. */
export interface Obstacle {
  /** A block's number, or a constraint. */
  subject: number | Constraint;
  /** Which of its limits: `Place.onLower` or `Place.onUpper`. */
  limit: number;
  distanceMw: number;
  /** MW for each unit of the step. Positive. */
  speed: number;
}

interface ElasticLimit extends Obstacle {
  subject: Constraint;
  /** The constraint's place once it is past. */
  beyond: number;
}

interface Step {
  length: number;
  /** The elastic limits that are crossed, in order. */
  crossed: ElasticLimit[];
  stop?: Obstacle;
}

const reachedAt = ({ distanceMw, speed }: Obstacle) => Math.max(0, distanceMw) / speed;

/** Gathers the obstacles along one direction, and keeps those that may matter. */
export class Path {
  private readonly walls: Obstacle[] = [];
  private readonly elastic: ElasticLimit[] = [];
  /** No step is longer. */
  reach = Infinity;

  /** With `isCareful` nothing is crossed, and of the nearest obstacles the first given is taken (Bland's rule). */
  constructor(private readonly isCareful: boolean) {}

  addWall(subject: number | Constraint, limit: number, distanceMw: number, speed: number): void {
    if (distanceMw > this.reach * speed) return;
    this.reach = Math.min(this.reach, Math.max(0, distanceMw + OVERSHOOT_MW) / speed);
    this.walls.push({ subject, limit, distanceMw, speed });
  }

  /** `rate` is the change of an inactive constraint's value for each unit of the step. */
  addConstraint(constraint: Constraint, rate: number): void {
    const sense = Math.sign(rate);
    for (let limit = constraint.place + sense; Math.abs(limit) === 1; limit += 2 * sense) {
      const distanceMw = sense * ((limit === Place.onUpper ? constraint.ceiling : constraint.floor) - constraint.value);
      const speed = sense * rate;
      if (distanceMw === Infinity) return;
      if (!constraint.isElastic || this.isCareful) return this.addWall(constraint, limit, distanceMw, speed);
      if (distanceMw > this.reach * speed) return;
      this.elastic.push({ subject: constraint, limit, distanceMw, speed, beyond: limit + sense });
    }
  }

  /** The objective falls by `descent` at first. That lessens by `curvature`, and by its speed at each limit crossed. */
  search(descent: number, curvature: number): Step {
    const wall = this.nearestWall();
    const end = wall ? reachedAt(wall) : 0;
    const ahead = this.elastic.filter((limit) => reachedAt(limit) < end).sort((a, b) => reachedAt(a) - reachedAt(b));
    const crossed: ElasticLimit[] = [];
    for (const limit of ahead) {
      const length = reachedAt(limit);
      if (curvature * length > descent) break;
      descent -= limit.speed;
      if (descent - curvature * length <= OVERSHOOT_MW * limit.speed) return { length, crossed, stop: limit };
      crossed.push(limit);
    }
    if (curvature * end > descent) return { length: descent / curvature, crossed };
    return { length: end, crossed, stop: wall };
  }

  private nearestWall(): Obstacle | undefined {
    const nearest = this.walls.filter((wall) => reachedAt(wall) <= this.reach);
    if (this.isCareful) return nearest.at(0);
    return nearest.reduce((best, wall) => (best && best.speed >= wall.speed ? best : wall), nearest.at(0));
  }
}
