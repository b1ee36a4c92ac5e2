// The load flow's mismatch at the equations' `voltage`, arranged for one complex product a link:
// Ik = (Ykk + Σ Ykj)·Ek + Σ Ykj·(Ej - Ek). Only a phase shifter, where Yjk ≠ Ykj, needs a second.
import type { FlowEquations } from '../../flow/equations';
import { Linknet } from '../../linear/linknet';
import type { Grid } from '../../network/topology';
import type { Journal } from './journal';

export class Mismatch {
  /** By link, Y(earlier, later); and by bus, conj(Ykk + Σ of those). */
  private readonly mutual: Float64Array;
  private readonly own: Float64Array;
  private readonly ends: Int32Array;
  private readonly total: Float64Array;
  private readonly graph: Linknet;
  private readonly shifting: number[];
  private readonly dependsOnVoltage: boolean;

  static bytes({ size, links }: Grid): number {
    return 16 * size + 24 * links.edge.length + 1024;
  }

  /** `rightSide` is where the mismatch goes: four values a bus, of which the first two count. */
  constructor(
    private readonly equations: FlowEquations,
    readonly rightSide: Float32Array,
    private readonly journal: Journal,
  ) {
    const { arena, grid } = equations;
    const { earlier, later, ofBranch } = grid.links;
    [this.mutual, this.own, this.total] = [arena.f64(2 * earlier.length), arena.f64(2 * grid.size), arena.f64(2)];
    this.ends = arena.i32(2 * earlier.length);
    for (let link = 0; link < earlier.length; link++) {
      this.ends[2 * link] = 16 * earlier[link];
      this.ends[2 * link + 1] = 16 * later[link];
    }
    this.graph = new Linknet(grid.size, earlier, later);
    const { branches, loads } = grid.network;
    this.shifting = [...new Set(ofBranch.filter((link, k) => link >= 0 && branches[k].shiftDeg !== 0))];
    this.dependsOnVoltage = loads.some(({ zip }) => zip !== undefined);
    for (let bus = 0; bus < grid.size; bus++) this.copyAdmittances(bus);
  }

  /** The active power that all buses inject, as last evaluated. */
  get totalInjection(): number {
    return this.total[0];
  }

  /** For a bus whose row of the admittance matrix has changed. */
  follow(bus: number): void {
    const { first, next } = this.graph;
    this.journal.keep(this.own, 2 * bus, 2);
    for (let end = first[bus]; end >= 0; end = next[end]) this.journal.keep(this.mutual, end & ~1, 2);
    this.copyAdmittances(bus);
  }

  /** Finds the equations' `power`, and `rightSide`. Returns the largest mismatch, or NaN. */
  evaluate(): number {
    const { arena, grid, vm, voltage, power, scheduled, demand, free } = this.equations;
    const { ends, mutual } = this;
    power.fill(0);
    arena.kernels.outageLinkCurrents(
      ends.length / 2,
      ends.byteOffset,
      mutual.byteOffset,
      voltage.byteOffset,
      power.byteOffset,
    );
    this.addShifts();
    return arena.kernels.outageMismatch(
      grid.size,
      vm.byteOffset,
      voltage.byteOffset,
      this.own.byteOffset,
      scheduled.byteOffset,
      this.dependsOnVoltage ? demand.current.byteOffset : 0,
      demand.impedance.byteOffset,
      free.byteOffset,
      power.byteOffset,
      this.rightSide.byteOffset,
      this.total.byteOffset,
    );
  }

  /** Ij += (Yjk - Ykj)·Ek */
  private addShifts(): void {
    const { ybus, grid, voltage, power } = this.equations;
    for (const link of this.shifting) {
      const [k, j] = [2 * grid.links.earlier[link], 2 * grid.links.later[link]];
      const g = ybus.links[4 * link + 2] - ybus.links[4 * link];
      const b = ybus.links[4 * link + 3] - ybus.links[4 * link + 1];
      power[j] += g * voltage[k] - b * voltage[k + 1];
      power[j + 1] += g * voltage[k + 1] + b * voltage[k];
    }
  }

  private copyAdmittances(bus: number): void {
    const { first, next } = this.graph;
    const { diagonal, links } = this.equations.ybus;
    const { own, mutual } = this;
    own[2 * bus] = diagonal[2 * bus];
    own[2 * bus + 1] = -diagonal[2 * bus + 1];
    for (let end = first[bus]; end >= 0; end = next[end]) {
      const at = end & ~1;
      own[2 * bus] += mutual[at] = links[2 * at];
      own[2 * bus + 1] -= mutual[at + 1] = links[2 * at + 1];
    }
  }
}
