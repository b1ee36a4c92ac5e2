import { OFF } from '../../network/topology';
import type { ImplicitSystem, Point } from '../integration/implicit-system';
import type { Effort } from '../result';
import type { Fleet } from './fleet';
import type { Stage } from './stages';

const MOST_ITERATIONS = 15;
const MOST_SECANT_ITERATIONS = 300;
/** The Jacobian is held for as long as each iteration shrinks the change to this share of the last. */
const SLOWEST_CONTRACTION = 0.2;
/** A first iteration is trusted by the contraction last seen, taken as no better than this, and worse as it ages. */
const BEST_CONTRACTION = 0.02;
const AGEING = 1.1;

/**
 * The units and the network during one stage, solved together by Newton's method with a held Jacobian.
 * A point holds the states of the whole fleet, and each electrical bus's voltage as (re, im).
 */
export class PowerSystem implements ImplicitSystem {
  readonly watched: number[];
  private isStale = true;
  private factoredWeight = NaN;
  private contraction = 1;

  constructor(
    private readonly fleet: Fleet,
    private readonly stage: Stage,
    private readonly tolerance: number,
    private readonly effort: Effort,
  ) {
    const running = fleet.equations.connect(stage.circuit.grid);
    this.watched = running.flatMap(({ shaft }) => (shaft ? [shaft.angle, shaft.slip] : []));
  }

  /** The point at which the stage begins: the states as they are, and the network solved anew. */
  begin(timeS: number, states: Float64Array): Point | undefined {
    const { equations, states: live } = this.fleet;
    const point = { timeS, states: states.slice(), rates: states.slice(), voltages: equations.voltages.slice() };
    if (!this.solveNetwork(point, states)) return undefined;
    equations.voltages.set(point.voltages);
    equations.confine();
    point.states.set(live.value);
    point.rates.set(live.rate);
    return point;
  }

  solve(point: Point, history: Float64Array, weight: number): boolean {
    if (this.iterate(point, history, weight)) return true;
    // Firm loads can make the voltage jump to another solution, to which no tangent leads.
    const isFirm = this.stage.circuit.loads.firm.length > 0;
    return isFirm && this.solveNetwork(point, history) && this.iterateBySecants(point, history, weight);
  }

  correct(point: Point, history: Float64Array, weight: number, isSecant = false): number {
    const { equations, states } = this.fleet;
    this.effort.iterations++;
    states.value.set(point.states);
    equations.voltages.set(point.voltages);
    equations.history.set(history);
    if (this.isStale) equations.linearise();
    equations.evaluate();
    if (!this.refactor(weight, isSecant)) return NaN;

    equations.reduce(weight);
    this.stage.circuit.solve(equations.voltages, equations.solution);
    const change = equations.update(weight);
    point.states.set(states.value);
    point.rates.set(states.rate);
    point.voltages.set(equations.solution);
    return change;
  }

  private iterate(point: Point, history: Float64Array, weight: number): boolean {
    let previous = NaN;
    this.contraction = Math.min(this.contraction * AGEING, 1);
    for (let count = 0; count < MOST_ITERATIONS; count++) {
      const change = this.correct(point, history, weight);
      if (!(change < Infinity)) break;
      if (previous > 0) this.contraction = Math.min(Math.max(change / previous, BEST_CONTRACTION), 1);
      const isSettled = change * this.contraction <= this.tolerance;
      if (isSettled && !this.fleet.equations.hasPassedLimit) return true;
      this.isStale = !isSettled && previous > 0 && this.contraction > SLOWEST_CONTRACTION;
      previous = this.isStale ? NaN : change;
    }
    this.isStale = true;
    return false;
  }

  /** Starts from the stored voltage magnitudes, so that a cleared fault cannot leave the voltages stuck low. */
  private solveNetwork(point: Point, states: Float64Array): boolean {
    const { network, modelBus } = this.stage.circuit.grid;
    point.states.set(states);
    point.voltages.fill(0);
    modelBus.forEach((bus, k) => (point.voltages[2 * k] = network.buses[bus].vmPu || 1));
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

  /** Renews as much of the factored Jacobian as is out of date. False if it is singular. */
  private refactor(weight: number, isSecant: boolean): boolean {
    const isOutOfDate = this.isStale || !(Math.abs(weight - this.factoredWeight) <= 1e-6 * weight);
    if (isOutOfDate) this.fleet.equations.eliminate(weight);
    else if (!isSecant) return true;
    this.isStale = false;
    this.factoredWeight = weight;
    this.effort.factorisations++;
    return this.factorNetwork(isSecant);
  }

  private factorNetwork(isSecant: boolean): boolean {
    const { equations } = this.fleet;
    const { circuit, faults } = this.stage;
    const { busOf } = circuit.grid;
    return circuit.factor((lu) => {
      for (const [bus, { re, im }] of faults) if (busOf[bus] !== OFF) lu.addComplex(4 * busOf[bus], re, im);
      equations.stamp(lu.values);
      for (const load of circuit.loads.firm) load.stamp(lu, equations.voltages, isSecant);
    });
  }
}
