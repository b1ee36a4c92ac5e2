import { Arena } from '../linear/arena';
import { BlockLu } from '../linear/block-lu';
import { Complex } from '../linear/complex';
import { type Ybus, branchTwoPort, buildYbus, portPowers, stampBranch } from '../network/admittance';
import { type Demand, busDemand } from '../network/demand';
import type { Branch } from '../network/network';
import { type Grid, OFF } from '../network/topology';
import { type Plant, findPlants } from './plants';

/**
 * The load-flow equations of a grid and the voltages that a method is working on, in per unit and radians.
 * Methods move the voltages; controls change the equations between solves. Pairs are (P, Q) or (re, im).
 */
export class FlowEquations {
  readonly arena: Arena;
  readonly plants: readonly Plant[];
  readonly ybus: Ybus;
  readonly demand: Demand;
  /** Generation less constant-power demand. */
  readonly scheduled: Float64Array;
  /** 1 for an equation to be met, 0 where the angle or the magnitude is held instead. */
  readonly free: Float64Array;
  readonly vm: Float64Array;
  readonly va: Float64Array;
  /** What `evaluate` leaves: E, the injections S = E·conj(Y·E), and what the free rows lack. */
  readonly voltage: Float64Array;
  readonly power: Float64Array;
  readonly mismatch: Float64Array;
  /** Each link's buses, as the kernels take them. */
  readonly linkEnds: Int32Array;

  /** What controls have changed, by index in the model's lists. */
  readonly movedBranches = new Map<number, Branch>();
  readonly shuntMvar = new Map<number, number>();
  readonly unitMw = new Map<number, number>();
  /** Transformers whose ratio is an unknown, which holds a bus's voltage. Only current injection solves for these. */
  heldTaps: { branches: number[]; bus: number; vmPu: number }[] = [];

  private readonly sectors: Float64Array;
  private readonly stored: { ybus: Ybus; scheduled: Float64Array; free: Float64Array };

  /** `spareBytes` is room in the arena for a caller's own kernels. */
  constructor(
    readonly grid: Grid,
    spareBytes = 0,
  ) {
    const { size, links, pattern, network } = grid;
    const arena = new Arena(2 * BlockLu.bytes(pattern) + 400 * size + 64 * pattern.edges + spareBytes);
    const pairs = () => arena.f64(2 * size);
    const [ybus, { power, current, impedance }] = [buildYbus(grid), busDemand(grid)];
    this.arena = arena;
    this.plants = findPlants(grid);
    this.ybus = { diagonal: arena.f64(ybus.diagonal), links: arena.f64(ybus.links) };
    this.demand = { power, current: arena.f64(current), impedance: arena.f64(impedance) };
    [this.scheduled, this.free, this.voltage, this.power, this.mismatch] = [
      pairs(),
      pairs(),
      pairs(),
      pairs(),
      pairs(),
    ];
    [this.vm, this.va, this.sectors] = [arena.f64(size), arena.f64(size), arena.f64(128)];
    arena.kernels.flowSectors(this.sectors.byteOffset);
    this.linkEnds = arena.i32(2 * links.edge.length);
    links.earlier.forEach((bus, link) => this.linkEnds.set([16 * bus, 16 * links.later[link]], 2 * link));

    this.scheduled.set(power.map((drawn) => -drawn));
    network.generators.forEach(({ pMw, qMvar }, k) => {
      const bus = grid.generatorBus[k];
      if (bus !== OFF) new Complex(pMw, qMvar).scaled(1 / network.baseMva).addTo(this.scheduled, bus);
    });
    this.free.fill(1);
    for (const { bus, isReference } of this.plants) this.free.fill(0, 2 * bus + (isReference ? 0 : 1), 2 * bus + 2);
    this.stored = { ybus, scheduled: this.scheduled.slice(), free: this.free.slice() };
  }

  /** Undoes all that controls have done. The voltages stay. */
  reset(): void {
    if (this.movedBranches.size + this.shuntMvar.size > 0) {
      this.ybus.diagonal.set(this.stored.ybus.diagonal);
      this.ybus.links.set(this.stored.ybus.links);
    }
    this.scheduled.set(this.stored.scheduled);
    this.free.set(this.stored.free);
    for (const changes of [this.movedBranches, this.shuntMvar, this.unitMw]) changes.clear();
    this.heldTaps = [];
  }

  holdsAngle(bus: number): boolean {
    return this.free[2 * bus] === 0;
  }

  holdsMagnitude(bus: number): boolean {
    return this.free[2 * bus + 1] === 0;
  }

  /** What a bus is scheduled to inject at a voltage. */
  scheduledAt(bus: number, vm = this.vm[bus]): Complex {
    const { current, impedance } = this.demand;
    const part = (at: number) => this.scheduled[at] - (current[at] + impedance[at] * vm) * vm;
    return new Complex(part(2 * bus), part(2 * bus + 1));
  }

  /** What a bus's units give beyond their schedule: the slack's P, and the Q of those that hold a voltage. */
  unscheduled(bus: number): Complex {
    return Complex.at(this.power, bus).minus(this.scheduledAt(bus));
  }

  branch(index: number): Branch {
    return this.movedBranches.get(index) ?? this.grid.network.branches[index];
  }

  /** The powers into a branch's ends at the evaluated voltages; `branch` may give it another tap. */
  branchPowers(index: number, branch = this.branch(index)): [from: Complex, to: Complex] {
    const at = (bus: number) => (bus === OFF ? Complex.ZERO : Complex.at(this.voltage, bus));
    const { branchFrom, branchTo } = this.grid;
    return portPowers(branchTwoPort(this.grid, index, branch), at(branchFrom[index]), at(branchTo[index]));
  }

  moveTap(index: number, tap: Partial<Pick<Branch, 'ratio' | 'shiftDeg'>>): void {
    const moved = { ...this.branch(index), ...tap };
    stampBranch(this.grid, this.ybus, index, branchTwoPort(this.grid, index, this.branch(index)), -1);
    stampBranch(this.grid, this.ybus, index, branchTwoPort(this.grid, index, moved));
    this.movedBranches.set(index, moved);
  }

  shunt(index: number): number {
    return this.shuntMvar.get(index) ?? this.grid.network.shunts[index].bMvar;
  }

  setShunt(index: number, bMvar: number): void {
    this.ybus.diagonal[2 * this.grid.shuntBus[index] + 1] += (bMvar - this.shunt(index)) / this.grid.network.baseMva;
    this.shuntMvar.set(index, bMvar);
  }

  output(unit: number): number {
    return this.unitMw.get(unit) ?? this.grid.network.generators[unit].pMw;
  }

  setOutput(unit: number, pMw: number): void {
    this.scheduled[2 * this.grid.generatorBus[unit]] += (pMw - this.output(unit)) / this.grid.network.baseMva;
    this.unitMw.set(unit, pMw);
  }

  /** Finds `voltage`, `power` and `mismatch` from `vm` and `va`. Returns the largest mismatch, or NaN. */
  evaluate(): number {
    const { linkEnds, ybus, voltage, power } = this;
    this.startPowers();
    const links = this.grid.links.edge.length;
    this.arena.kernels.flowLinkPowers(
      links,
      linkEnds.byteOffset,
      ybus.links.byteOffset,
      voltage.byteOffset,
      power.byteOffset,
    );
    return this.findMismatch();
  }

  /** The first part of `evaluate`: all but the links' share of the injections. */
  startPowers(): void {
    const { kernels } = this.arena;
    const { vm, va, voltage, power } = this;
    kernels.flowPhasors(vm.length, vm.byteOffset, va.byteOffset, this.sectors.byteOffset, voltage.byteOffset);
    kernels.flowOwnPowers(vm.length, vm.byteOffset, this.ybus.diagonal.byteOffset, power.byteOffset);
  }

  /** The last part of `evaluate`. */
  findMismatch(): number {
    return this.arena.kernels.flowMismatch(
      this.grid.size,
      this.vm.byteOffset,
      this.scheduled.byteOffset,
      this.demand.current.byteOffset,
      this.demand.impedance.byteOffset,
      this.power.byteOffset,
      this.free.byteOffset,
      this.mismatch.byteOffset,
    );
  }
}
