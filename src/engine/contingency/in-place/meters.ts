// Reads the monitored quantities off solved equations.
import type { FlowEquations } from '../../flow/equations';
import { type TwoPort, branchTwoPort } from '../../network/admittance';
import { indexById } from '../../network/elements';
import type { Branch, Network } from '../../network/network';
import { OFF } from '../../network/topology';
import type { Readings } from '../outage-state';
import type { Journal } from './journal';

export const isRated = ({ ratingMva, emergencyRatingMva }: Branch): boolean =>
  ratingMva !== undefined || emergencyRatingMva !== undefined;

export class Meters {
  /** Of the rated branches, as `outageBranchLoads` takes them. The admittances are in MVA. */
  private readonly ends: Int32Array;
  private readonly ports: Float64Array;
  private readonly perRating: Float64Array;
  private readonly placeOf: Int32Array;
  private readonly conductances: number[];
  private readonly branchMva: Float64Array;
  private readonly vmPu: Float64Array;
  private readonly range: Float64Array;

  static bytes({ branches, buses }: Network): number {
    return 92 * branches.length + 8 * buses.length + 1024;
  }

  constructor(
    private readonly equations: FlowEquations,
    private readonly journal: Journal,
  ) {
    const { arena, grid } = equations;
    const { branches, buses, shunts } = grid.network;
    const rated = [...branches.keys()].filter((k) => isRated(branches[k]));
    this.ends = arena.i32(3 * rated.length);
    this.ports = arena.f64(8 * rated.length);
    this.perRating = arena.f64(rated.map((k) => 100 / (branches[k].ratingMva ?? Infinity)));
    this.placeOf = new Int32Array(branches.length).fill(OFF);
    rated.forEach((k, place) => {
      // An open end has no admittances, so any bus can stand in for it.
      this.ends.set([k, Math.max(0, grid.branchFrom[k]), Math.max(0, grid.branchTo[k])], 3 * place);
      this.placeOf[k] = place;
      this.storePort(place, branchTwoPort(grid, k));
    });
    this.conductances = [...shunts.keys()].filter((k) => shunts[k].gMw !== 0);
    [this.branchMva, this.vmPu] = [arena.f64(branches.length), arena.f64(buses.length)];
    this.range = arena.f64(2);
  }

  changeBranch(index: number, port: TwoPort): void {
    const place = this.placeOf[index];
    if (place === OFF) return;
    this.journal.keep(this.ports, 8 * place, 8);
    this.storePort(place, port);
  }

  /** `injection` is the sum over all buses, in pu. */
  read(injection: number, imbalances: Readings['imbalances']): Readings {
    const { arena, grid, vm, voltage } = this.equations;
    const { ends, ports, perRating, branchMva, vmPu, range } = this;
    const maxLoadingPct = arena.kernels.outageBranchLoads(
      perRating.length,
      ends.byteOffset,
      ports.byteOffset,
      perRating.byteOffset,
      voltage.byteOffset,
      branchMva.byteOffset,
    );
    arena.kernels.outageBusVoltages(
      vmPu.length,
      grid.busOf.byteOffset,
      vm.byteOffset,
      vmPu.byteOffset,
      range.byteOffset,
    );
    const [minVmPu, maxVmPu] = Number.isFinite(range[0]) ? [range[0], range[1]] : [0, 0];
    const extremes = { minVmPu, maxVmPu, maxLoadingPct, lossesMw: this.lossesMw(injection) };
    return { extremes, vmPu, branchMva, flowgateMw: this.flowgateMw(), imbalances };
  }

  /** All that the buses inject, less what the shunts consume. */
  private lossesMw(injection: number): number {
    const { grid, vm } = this.equations;
    const { shunts, baseMva } = grid.network;
    let lossesMw = baseMva * injection;
    for (const k of this.conductances) {
      if (grid.shuntBus[k] !== OFF) lossesMw -= shunts[k].gMw * vm[grid.shuntBus[k]] ** 2;
    }
    return lossesMw;
  }

  private flowgateMw(): Float64Array {
    const { flowgates, branches, baseMva } = this.equations.grid.network;
    const flowMw = (id: string) => this.equations.branchPowers(indexById(branches).get(id) ?? OFF)[0].re * baseMva;
    return new Float64Array(
      flowgates.map(({ terms }) => terms.reduce((sum, { branch, sign }) => sum + sign * flowMw(branch), 0)),
    );
  }

  private storePort(place: number, { ff, ft, tf, tt }: TwoPort): void {
    const { baseMva } = this.equations.grid.network;
    [ff, ft, tf, tt].forEach((y, k) => y.scaled(baseMva).storeAt(this.ports, 4 * place + k));
  }
}
