import { Arena } from '../../linear/arena';
import { type Grid, OFF } from '../../network/topology';
import { clamp } from '../blocks/limits';
import type { States } from '../blocks/states';
import type { Unit } from './unit';
import { differentiate } from './unit-jacobian';

/** The columns of the states, and the places in a unit's record, as units.kernel.ts reads them. */
const COLUMNS = ['value', 'rate', 'lower', 'upper', 'history', 'residual', 'hold', 'step'] as const;
const RECORD_DOUBLES = 12;
const PORT = 4;

const matrixLength = ({ stateCount }: Unit) => (stateCount + 2) ** 2;

interface Connection {
  unit: Unit;
  bus: number;
  /** ∂(f, I)/∂(x, V), and the same with the states eliminated. */
  jacobian: Float64Array;
  solved: Float64Array;
}

/** The units' side of Newton's method. It holds the states, and serves one stage at a time. */
export class UnitEquations {
  /** Bus voltages as (re, im): those that the units see, and the next. Until the solve, `solution` holds currents. */
  voltages: Float64Array;
  solution: Float64Array;
  readonly history: Float64Array;
  /** Whether the last update moved a free state past a limit, which the next iteration must catch. */
  hasPassedLimit = false;
  private readonly kernels: Arena['kernels'];
  private readonly connections: Connection[];
  private running: Connection[] = [];
  private busOf: Int32Array = new Int32Array();
  private readonly records: Float64Array;
  private readonly hold: Float64Array;
  private readonly room: Record<'voltages' | 'solution' | 'blocks', Float64Array>;
  /** Kept as numbers, because an array is slow to tell its own. */
  private readonly at: Record<'records' | 'states' | 'pitch' | 'voltages' | 'solution', number>;

  constructor(
    units: readonly Unit[],
    private readonly states: States,
    mostBuses: number,
  ) {
    const pitch = states.count + 1;
    const matrices = units.reduce((sum, unit) => sum + 2 * (matrixLength(unit) + 8), 0);
    const arena = new Arena(8 * (COLUMNS.length * pitch + RECORD_DOUBLES * units.length + matrices + 8 * mostBuses));
    const table = arena.f64(COLUMNS.length * pitch);
    const column = (name: (typeof COLUMNS)[number]) =>
      table.subarray(COLUMNS.indexOf(name) * pitch).subarray(0, states.count);
    states.moveTo(column);
    this.history = column('history');
    this.hold = column('hold');
    this.kernels = arena.kernels;
    this.records = arena.f64(RECORD_DOUBLES * units.length);
    this.connections = units.map((unit) => {
      return { unit, bus: OFF, jacobian: arena.f64(matrixLength(unit)), solved: arena.f64(matrixLength(unit)) };
    });
    this.voltages = arena.f64(2 * mostBuses);
    this.solution = arena.f64(2 * mostBuses);
    this.room = { voltages: this.voltages, solution: this.solution, blocks: arena.f64(4 * mostBuses) };
    this.at = {
      records: this.records.byteOffset,
      states: table.byteOffset,
      pitch: 8 * pitch,
      voltages: this.voltages.byteOffset,
      solution: this.solution.byteOffset,
    };
  }

  /** Puts the units on their buses, with the set points of the grid's network. Returns those that run. */
  connect({ generatorBus, network, size, busOf }: Grid): Unit[] {
    for (const connection of this.connections) connection.bus = generatorBus[connection.unit.index];
    this.running = this.connections.filter(({ bus }) => bus !== OFF);
    this.busOf = busOf;
    this.voltages = this.room.voltages.subarray(0, 2 * size);
    this.solution = this.room.solution.subarray(0, 2 * size);
    this.hold.fill(0);
    const fields = new Int32Array(this.records.buffer, this.at.records, 2 * this.records.length);
    this.running.forEach(({ unit, bus, jacobian, solved }, k) => {
      unit.takeOrders(network.generators[unit.index]);
      fields.set(
        [bus, unit.firstState, unit.stateCount, jacobian.byteOffset, solved.byteOffset],
        2 * RECORD_DOUBLES * k,
      );
    });
    return this.running.map(({ unit }) => unit);
  }

  /** Runs the models at the present states and voltages. */
  evaluate(): void {
    const { running, records } = this;
    for (let k = 0, at = PORT; k < running.length; k++, at += RECORD_DOUBLES) {
      const { unit, bus } = running[k];
      const { signals, scale } = unit;
      unit.sense(this.voltages, bus, this.busOf);
      unit.evaluate();
      records[at] = signals.cos;
      records[at + 1] = signals.sin;
      records[at + 2] = scale * signals.currentRe;
      records[at + 3] = scale * signals.currentIm;
    }
  }

  /** Leaves the rates unsound, until the next `evaluate`. */
  linearise(): void {
    for (const { unit, bus, jacobian } of this.running) {
      unit.sense(this.voltages, bus, this.busOf);
      differentiate(unit, this.states, jacobian);
    }
  }

  eliminate(weight: number): void {
    this.kernels.unitsEliminate(this.at.records, this.running.length, this.at.states, this.at.pitch, weight);
  }

  /** Adds the units to the diagonal blocks of the network's matrix. */
  stamp(matrix: Float64Array): void {
    const blocks = this.room.blocks.subarray(0, 2 * this.voltages.length);
    blocks.set(matrix.subarray(0, blocks.length));
    this.kernels.unitsStamp(this.at.records, this.running.length, blocks.byteOffset);
    matrix.set(blocks);
  }

  /** Puts the right side of the network's equations in `solution`. */
  reduce(weight: number): void {
    const { records, states, pitch, voltages, solution } = this.at;
    this.solution.fill(0);
    this.kernels.unitsReduce(records, this.running.length, states, pitch, weight, voltages, solution);
  }

  /** Moves the states to suit the voltages in `solution`. Returns the largest change of a state or a voltage. */
  update(weight: number): number {
    const { records, states, pitch, voltages, solution } = this.at;
    const { kernels, running } = this;
    const moved =
      weight > 0 ? kernels.unitsUpdate(records, running.length, states, pitch, weight, voltages, solution) : 0;
    this.hasPassedLimit = moved < 0;
    return Math.max(Math.abs(moved), kernels.largestPairChange(this.voltages.length / 2, voltages, solution));
  }

  /** After an event, which may have moved them: brings the states within their limits, with no rate outwards. */
  confine(): void {
    const { value, rate, lower, upper } = this.states;
    this.evaluate();
    for (let k = 0; k < value.length; k++) value[k] = clamp(value[k], lower[k], upper[k]);
    rate.fill(0);
    this.evaluate();
    for (let k = 0; k < value.length; k++) if (value[k] === (rate[k] > 0 ? upper : lower)[k]) rate[k] = 0;
  }
}
