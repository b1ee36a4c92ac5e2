import { RADIANS_PER_DEGREE } from '../linear/complex';
import { type Grid, OFF, electricalBus } from '../network/topology';
import type { Point } from './integration/implicit-system';
import type { StabilityResult } from './result';
import { rounded } from './rounding';
import type { Fleet } from './system/fleet';
import { type Rotor, centreOf } from './system/islands';
import type { Unit } from './system/unit';

export type Curves = Pick<StabilityResult, 'timeS' | 'frequencyHz' | 'machines' | 'buses'>;

/** A row holds the time and the centre of inertia's slip; an angle, slip and voltage a machine; and a voltage a bus. */
const [TIME, CENTRE_SLIP, FIRST_MACHINE] = [0, 1, 2];
/** Curves are thinned so that a result holds about this many numbers at most. */
const MOST_NUMBERS = 4e6;

const magnitude = (pairs: Float64Array, k: number) => Math.sqrt(pairs[2 * k] ** 2 + pairs[2 * k + 1] ** 2);

/** Keeps the curves of one run. */
export class Recorder {
  private readonly machines: Unit[];
  private readonly width: number;
  private readonly sampleS: number;
  private rows: Float64Array;
  private used = 0;
  private lastS = -Infinity;
  private main: Rotor[] = [];
  private columns: { rotor: Rotor; column: number }[] = [];
  private watched: number[] = [];
  /** Keeps the angles' reference from jumping when the main island loses or gains a machine. */
  private shift = 0;

  constructor(
    private readonly fleet: Fleet,
    private readonly buses: readonly string[],
    durationS: number,
    sampleS = 0,
  ) {
    this.machines = fleet.units.filter(({ shaft }) => shaft);
    this.width = FIRST_MACHINE + 3 * this.machines.length + buses.length;
    this.sampleS = Math.max(sampleS, (durationS * this.width) / MOST_NUMBERS);
    this.rows = new Float64Array(128 * this.width);
  }

  enter(grid: Grid, islands: Rotor[][], states: Float64Array): void {
    const main = islands.at(0) ?? [];
    if (this.used > 0) this.shift += centreOf(this.main, states, 'angle') - centreOf(main, states, 'angle');
    this.main = main;
    const columnOf = new Map(this.machines.map((unit, k) => [unit, FIRST_MACHINE + 3 * k]));
    this.columns = islands.flat().map((rotor) => ({ rotor, column: columnOf.get(rotor.unit) ?? 0 }));
    this.watched = this.buses.map((id) => electricalBus(grid, id));
  }

  /** A point on either side of an event, or the last, is kept however soon it comes. */
  observe({ timeS, states, voltages }: Point, isEdge: boolean): void {
    if (!isEdge && timeS < this.lastS + this.sampleS * (1 - 1e-6)) return;
    this.lastS = timeS;
    const at = this.newRow();
    const { rows } = this;
    const reference = centreOf(this.main, states, 'angle') + this.shift;
    rows[at + TIME] = timeS;
    rows[at + CENTRE_SLIP] = this.main.length > 0 ? centreOf(this.main, states, 'slip') : NaN;
    for (const { rotor, column } of this.columns) {
      rows[at + column] = states[rotor.angle] - reference;
      rows[at + column + 1] = states[rotor.slip];
      rows[at + column + 2] = magnitude(voltages, rotor.bus);
    }
    const firstBus = at + this.width - this.watched.length;
    this.watched.forEach((bus, k) => (rows[firstBus + k] = bus === OFF ? 0 : magnitude(voltages, bus)));
  }

  report(): Curves {
    const { frequencyHz } = this.fleet.grid.network;
    const speedOf = (slip: number) => 1 + slip / (2 * Math.PI * frequencyHz);
    return {
      timeS: this.curve(TIME, 9),
      frequencyHz: this.curve(CENTRE_SLIP, 6, (slip) => frequencyHz * speedOf(slip)),
      machines: this.machines.map(({ id }, k) => ({
        id,
        angleDeg: this.curve(FIRST_MACHINE + 3 * k, 6, (angle) => angle / RADIANS_PER_DEGREE),
        speedPu: this.curve(FIRST_MACHINE + 3 * k + 1, 9, speedOf),
        vmPu: this.curve(FIRST_MACHINE + 3 * k + 2, 6),
      })),
      buses: this.buses.map((id, k) => ({ id, vmPu: this.curve(this.width - this.buses.length + k, 6) })),
    };
  }

  private newRow(): number {
    if (this.used === this.rows.length) {
      const longer = new Float64Array(2 * this.used);
      longer.set(this.rows);
      this.rows = longer;
    }
    this.used += this.width;
    this.rows.fill(NaN, this.used - this.width, this.used);
    return this.used - this.width;
  }

  /** A column, as far as it was written. */
  private curve(column: number, decimals: number, convert = (value: number) => value): number[] {
    const curve: number[] = [];
    for (let at = column; at < this.used && !Number.isNaN(this.rows[at]); at += this.width) {
      curve.push(rounded(convert(this.rows[at]), decimals));
    }
    return curve;
  }
}
