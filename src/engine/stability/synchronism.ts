import { RADIANS_PER_DEGREE } from '../linear/complex';
import type { Point } from './integration/implicit-system';
import type { Swing } from './result';
import { rounded } from './rounding';
import { type Rotor, centreOf } from './system/islands';

/** Two rotors of one island this far apart have lost synchronism. */
const LIMIT = Math.PI;
/** In a grid that spans more than this at rest, angles are measured from where each rotor began. */
const WIDEST_AT_REST = 150 * RADIANS_PER_DEGREE;

/** Follows the angle between the first and the last rotor of each island. */
export class Synchronism {
  /** The widest spread, now and so far, and at the start. */
  spread = 0;
  peak = 0;
  atRest = 0;
  lostAtS?: number;
  outOfStep?: string;
  isFromRest = false;
  private islands: Rotor[][] = [];
  private origin: Float64Array;
  private isWidening = false;
  private pair?: [leading: Rotor, lagging: Rotor];

  constructor(
    private readonly firstIslands: Rotor[][],
    startValues: Float64Array,
  ) {
    const rest = { timeS: 0, states: startValues };
    this.origin = new Float64Array(startValues.length);
    this.enter(firstIslands);
    this.observe(rest);
    if (this.spread > WIDEST_AT_REST) {
      this.isFromRest = true;
      this.origin = startValues;
      this.peak = 0;
      this.lostAtS = this.outOfStep = undefined;
      this.observe(rest);
    }
    this.atRest = this.spread;
  }

  /** Whether the swing has turned back, having used less than half of the room that it had. */
  get isWellWithin(): boolean {
    return !this.isWidening && this.peak - this.atRest < (LIMIT - this.atRest) / 2;
  }

  enter(islands: Rotor[][]): void {
    this.islands = islands;
  }

  observe({ timeS, states }: Pick<Point, 'timeS' | 'states'>): void {
    const { origin, spread: before } = this;
    this.spread = 0;
    for (const rotors of this.islands) {
      let first = 0;
      let last = 0;
      let highest = -Infinity;
      let lowest = Infinity;
      for (let k = 0; k < rotors.length; k++) {
        const angle = states[rotors[k].angle] - origin[rotors[k].angle];
        if (angle > highest) first = k;
        if (angle < lowest) last = k;
        highest = Math.max(highest, angle);
        lowest = Math.min(lowest, angle);
      }
      this.spread = Math.max(this.spread, highest - lowest);
      if (highest - lowest <= this.peak) continue;
      this.peak = highest - lowest;
      if (this.lostAtS !== undefined) continue;
      this.pair = [rotors[first], rotors[last]];
      if (this.peak <= LIMIT) continue;
      const centre = centreOf(rotors, states, 'angle') - centreOf(rotors, origin, 'angle');
      this.lostAtS = rounded(timeS, 6);
      this.outOfStep = this.pair[highest - centre > centre - lowest ? 0 : 1].unit.id;
    }
    this.isWidening = this.spread > before + 1e-9;
  }

  report(): Omit<Swing, 'stable'> {
    const maxSpreadDeg = this.peak / RADIANS_PER_DEGREE;
    const [leading, lagging] = this.pair?.map(({ unit }) => unit.id) ?? [];
    const { lostAtS, outOfStep } = this;
    return {
      maxSpreadDeg,
      marginDeg: 180 - maxSpreadDeg,
      leading,
      lagging,
      lostAtS,
      outOfStep,
      separated: this.separated(),
    };
  }

  /** Of each island at the start, the rotors outside the heaviest piece that is left of it. */
  private separated(): string[] {
    const islandOf = new Map(this.islands.flatMap((rotors, k) => rotors.map(({ unit }) => [unit, k] as const)));
    return this.firstIslands.flatMap((rotors) => {
      const main = rotors.reduce((least, { unit }) => Math.min(least, islandOf.get(unit) ?? Infinity), Infinity);
      return rotors.filter(({ unit }) => islandOf.get(unit) !== main).map(({ unit }) => unit.id);
    });
  }
}
