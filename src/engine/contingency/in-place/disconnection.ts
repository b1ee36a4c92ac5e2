// Takes equipment out of a grid and its equations in place. The numbering and the pattern stay those of the base case.
import type { FlowEquations } from '../../flow/equations';
import { Complex } from '../../linear/complex';
import { type TwoPort, branchTwoPort, stampBranch } from '../../network/admittance';
import { zipParts } from '../../network/demand';
import type { End } from '../../network/fields';
import { type Grid, OFF, isJumper } from '../../network/topology';
import type { Separation } from '../outage-state';
import type { Journal } from './journal';
import type { Switchyard } from './switchyard';

/** One outage's changes. `equations.grid` shows them: what is out has its terminals OFF. */
export class Disconnection {
  readonly separation: Separation = { split: false, lostLoadMw: 0, lostGenerationMw: 0 };
  /** Electrical buses: those whose equations have changed, and of them those that have lost a unit or a shunt. */
  readonly touched = new Set<number>();
  readonly lostUnit = new Set<number>();
  readonly lostShunt = new Set<number>();
  /** Those at the ends of opened branches, and those within which a switch or a model bus is gone. */
  readonly loosened = new Set<number>();
  readonly uncoupled = new Set<number>();
  readonly branches = new Map<number, TwoPort>();
  readonly outputsMw = new Map<number, number>();
  /** Whether the balance of active power has changed by more than the losses. */
  isUnbalanced = false;
  private readonly grid: Grid;

  constructor(
    private readonly equations: FlowEquations,
    private readonly yard: Switchyard,
    private readonly journal: Journal,
  ) {
    this.grid = equations.grid;
  }

  openBranch(index: number, end?: End): void {
    const { grid, journal } = this;
    const { ybus } = this.equations;
    const [from, to, link] = [grid.branchFrom[index], grid.branchTo[index], grid.links.ofBranch[index]];
    const live = [from, to].filter((bus) => bus !== OFF);
    for (const bus of live) {
      journal.keep(ybus.diagonal, 2 * bus, 2);
      this.touched.add(bus);
      if (live.length === 2) (isJumper(grid.network.branches[index]) ? this.uncoupled : this.loosened).add(bus);
    }
    if (link !== OFF) journal.keep(ybus.links, 4 * link, 4);

    stampBranch(grid, ybus, index, branchTwoPort(grid, index), -1);
    if (end !== 'to') journal.set(grid.branchFrom, index, OFF);
    if (end !== 'from') journal.set(grid.branchTo, index, OFF);
    const port = branchTwoPort(grid, index);
    stampBranch(grid, ybus, index, port);
    this.branches.set(index, port);
  }

  openUnit(index: number): void {
    const bus = this.take(this.grid.generatorBus, index);
    if (bus === OFF) return;
    const { pMw, qMvar } = this.grid.network.generators[index];
    this.add(this.equations.scheduled, bus, new Complex(-(this.outputsMw.get(index) ?? pMw), -qMvar));
    this.lostUnit.add(bus);
    this.separation.lostGenerationMw += pMw;
  }

  setOutput(index: number, pMw: number): void {
    const bus = this.grid.generatorBus[index];
    if (bus === OFF) return;
    const before = this.outputsMw.get(index) ?? this.grid.network.generators[index].pMw;
    this.add(this.equations.scheduled, bus, new Complex(pMw - before, 0));
    this.outputsMw.set(index, pMw);
    this.isUnbalanced = true;
  }

  /** Returns the MW that it drew. */
  openLoad(index: number): number {
    const bus = this.take(this.grid.loadBus, index);
    if (bus === OFF) return 0;
    const load = this.grid.network.loads[index];
    const [power, current, impedance] = zipParts(load);
    this.add(this.equations.scheduled, bus, power);
    this.add(this.equations.demand.current, bus, current.scaled(-1));
    this.add(this.equations.demand.impedance, bus, impedance.scaled(-1));
    return load.pMw;
  }

  openShunt(index: number): void {
    const bus = this.take(this.grid.shuntBus, index);
    if (bus === OFF) return;
    const { gMw, bMvar } = this.grid.network.shunts[index];
    this.add(this.equations.ybus.diagonal, bus, new Complex(-gMw, -bMvar));
    this.lostShunt.add(bus);
  }

  openDcLine(index: number): void {
    const [from, to] = [this.take(this.grid.dcLineFrom, index), this.take(this.grid.dcLineTo, index)];
    if (from === OFF) return;
    const { pFromMw, qFromMvar, pToMw, qToMvar } = this.grid.network.dcLines[index];
    this.add(this.equations.scheduled, from, new Complex(pFromMw, qFromMvar));
    this.add(this.equations.scheduled, to, new Complex(pToMw, qToMvar));
  }

  /** Opens everything that ends on a model bus. */
  isolate(member: number): void {
    const bus = this.take(this.grid.busOf, member);
    if (bus === OFF) return;
    const { branchFrom, branchTo, generators, loads, shunts, dcLineFrom, dcLineTo } = this.yard.terminals;
    this.uncoupled.add(bus);
    for (const k of branchFrom.at(member)) this.openBranch(k, 'from');
    for (const k of branchTo.at(member)) this.openBranch(k, 'to');
    for (const k of generators.at(member)) this.openUnit(k);
    for (const k of loads.at(member)) this.separation.lostLoadMw += this.openLoad(k);
    for (const k of shunts.at(member)) this.openShunt(k);
    for (const k of [...dcLineFrom.at(member), ...dcLineTo.at(member)]) this.openDcLine(k);
  }

  /** For a model bus that is left with no source. */
  deenergise(member: number): void {
    const { kind = 'busbar' } = this.grid.network.buses[member];
    if (kind === 'busbar' && this.grid.busOf[member] !== OFF) this.separation.split = true;
    this.isolate(member);
  }

  /** Switches a terminal off, and returns the bus that it was on. */
  private take(terminals: Int32Array, index: number): number {
    const bus = terminals[index];
    if (bus === OFF) return OFF;
    this.journal.set(terminals, index, OFF);
    this.touched.add(bus);
    this.isUnbalanced = true;
    return bus;
  }

  private add(pairs: Float64Array, bus: number, mva: Complex): void {
    this.journal.keep(pairs, 2 * bus, 2);
    mva.scaled(1 / this.grid.network.baseMva).addTo(pairs, bus);
  }
}
