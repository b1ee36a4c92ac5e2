import { OFF } from '../../network/topology';
import type { ImplicitSystem, Point } from '../integration/implicit-system';
import type { Effort } from '../result';
import type { Fleet } from './fleet';
import type { Stage } from './stages';
import { UnitNewton } from './unit-newton';

const MOST_ITERATIONS = 15;
const MOST_SECANT_ITERATIONS = 300;
/** The Jacobian is held for as long as each iteration shrinks the change to this share of the last. */
const SLOWEST_CONTRACTION = 0.2;
/** A first iteration is trusted by the contraction last seen, taken as no better than this, and worse as it ages. */
const BEST_CONTRACTION = 0.02;
const AGEING = 1.1;

/**
 * The units and the network during one stage, solved together by Newton's method with a held Jacobian.
 * A point's values are the states of the fleet, and then each electrical bus's voltage as (re, im).
 */
export class PowerSystem implements ImplicitSystem {
  readonly watched: number[];
  private readonly running: UnitNewton[];
  private readonly voltages: Float64Array;
  private isStale = true;
  private factoredWeight = NaN;
  private contraction = 1;

  constructor(
    private readonly fleet: Fleet,
    private readonly stage: Stage,
    private readonly tolerance: number,
    private readonly effort: Effort,
  ) {
    const { generatorBus, network, size } = stage.circuit.grid;
    const units = fleet.units.filter(({ index }) => generatorBus[index] !== OFF);
    for (const unit of units) unit.takeOrders(network.generators[unit.index]);
    this.running = units.map((unit) => new UnitNewton(unit, fleet.states, generatorBus[unit.index]));
    this.watched = units.flatMap(({ shaft }) => (shaft ? [shaft.angle, shaft.slip] : []));
    this.voltages = new Float64Array(2 * size);
  }

  /** The point at which the stage begins: the states as they are, and the network solved anew. */
  begin(timeS: number, states: Float64Array): Point | undefined {
    const values = new Float64Array(states.length + this.voltages.length);
    const point = { timeS, values, rates: new Float64Array(states.length) };
    if (!this.solveNetwork(point, states)) return undefined;
    this.present(point);
    for (const unit of this.running) unit.confine();
    return point;
  }

  solve(point: Point, history: Float64Array, weight: number): boolean {
    if (this.iterate(point, history, weight)) return true;
    // Firm loads can make the voltage jump to another solution, to which no tangent leads.
    const isFirm = this.stage.circuit.loads.firm.length > 0;
    return isFirm && this.solveNetwork(point, history) && this.iterateBySecants(point, history, weight);
  }

  correct(point: Point, history: Float64Array, weight: number, isSecant = false): number {
    const { lu, solution, loads } = this.stage.circuit;
    const { running, voltages } = this;
    this.effort.iterations++;
    this.present(point);
    if (!this.prepare(weight, isSecant)) return NaN;

    solution.fill(0);
    for (const unit of running) {
      unit.unit.evaluate();
      unit.reduce(history, weight, solution);
    }
    for (const load of loads.firm) load.inject(voltages, solution);
    lu.solve(solution);

    let largest = 0;
    let sum = 0;
    if (weight > 0) for (const unit of running) largest = Math.max(largest, unit.update(history, weight, solution));
    for (let k = 0; k < solution.length; k++) {
      const change = Math.abs(solution[k] - voltages[k]);
      if (change > largest) largest = change;
      sum += change;
    }
    point.values.set(solution, history.length);
    return Number.isFinite(sum) ? largest : NaN;
  }

  private iterate(point: Point, history: Float64Array, weight: number): boolean {
    let previous = NaN;
    this.contraction = Math.min(this.contraction * AGEING, 1);
    for (let count = 0; count < MOST_ITERATIONS; count++) {
      const change = this.correct(point, history, weight);
      if (!(change < Infinity)) break;
      if (previous > 0) this.contraction = Math.min(Math.max(change / previous, BEST_CONTRACTION), 1);
      const isSettled = change * this.contraction <= this.tolerance;
      if (isSettled && !this.running.some((unit) => unit.hasPassedLimit)) return true;
      this.isStale = !isSettled && previous > 0 && this.contraction > SLOWEST_CONTRACTION;
      previous = this.isStale ? NaN : change;
    }
    this.isStale = true;
    return false;
  }

  /** Starts from the stored voltage magnitudes, so that a cleared fault cannot leave the voltages stuck low. */
  private solveNetwork(point: Point, states: Float64Array): boolean {
    const { network, modelBus } = this.stage.circuit.grid;
    point.values.fill(0).set(states);
    modelBus.forEach((bus, k) => (point.values[states.length + 2 * k] = network.buses[bus].vmPu || 1));
    const isSolved = this.iterateBySecants(point, states, 0);
    this.isStale = true;
    return isSolved;
  }

  private iterateBySecants(point: Point, history: Float64Array, weight: number): boolean {
    const isFirm = this.stage.circuit.loads.firm.length > 0;
    this.isStale = true;
    for (let count = 0; count < MOST_SECANT_ITERATIONS; count++) {
      const change = this.correct(point, history, weight, isFirm);
      if (!(change > this.tolerance / 10)) return change < Infinity;
    }
    return false;
  }

  /** Shows a point to the models. */
  private present({ values, rates }: Point): void {
    const { voltages } = this;
    const { busOf } = this.stage.circuit.grid;
    this.fleet.states.value = values;
    this.fleet.states.rate = rates;
    for (let k = 0; k < voltages.length; k++) voltages[k] = values[rates.length + k];
    for (const { unit, bus } of this.running) {
      unit.signals.terminal.set(voltages[2 * bus], voltages[2 * bus + 1]);
      for (const { bus: remote, voltage } of unit.remote) {
        if (busOf[remote] === OFF) voltage.set(0, 0);
        else voltage.set(voltages[2 * busOf[remote]], voltages[2 * busOf[remote] + 1]);
      }
    }
  }

  /** Renews as much of the factored Jacobian as is out of date. False if it is singular. */
  private prepare(weight: number, isSecant: boolean): boolean {
    const isRenewed = this.isStale || !(Math.abs(weight - this.factoredWeight) <= 1e-6 * weight);
    if (!isRenewed && !isSecant) return true;
    if (this.isStale) for (const unit of this.running) unit.linearise();
    if (isRenewed) for (const unit of this.running) unit.eliminate(weight);
    this.isStale = false;
    this.factoredWeight = weight;
    this.effort.factorisations++;

    const { circuit, faults } = this.stage;
    const { busOf } = circuit.grid;
    return circuit.factor((lu) => {
      for (const [bus, { re, im }] of faults) if (busOf[bus] !== OFF) lu.addComplex(4 * busOf[bus], re, im);
      for (const unit of this.running) unit.stamp(lu.values);
      for (const load of circuit.loads.firm) load.stamp(lu, this.voltages, isSecant);
    });
  }
}
