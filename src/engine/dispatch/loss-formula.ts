// Losses as a quadratic in the injections (R. Podmore, PhD thesis, University of Canterbury, 1972, chapter 7).
// With g + jb a branch's series admittance, V the voltages and θ the angle across a branch:
//   loss = PE + θᵀGθ     PE = Σ g(Vp - Vq)²     G and B have the weights Vp·Vq·g and -Vp·Vq·b
//   Bθ = P - M           Mp = Σ Vp(Vp - Vq·cos θ0)·g          incremental loss = 2·B⁻¹Gθ
// Version I takes V = 1 and θ0 = 0; II takes the stored V; III also takes θ0 from II at the stored outputs.
import { seriesImpedance } from '../network/admittance';
import { DcModel } from '../network/dc-model';
import { type Grid, OFF } from '../network/topology';
import { demandMw, nominalVoltages, referenceBuses } from './bus-demand';
import type { LossVersion } from './options';

/** A branch that has resistance. */
interface LossyBranch {
  index: number;
  from: number;
  to: number;
  conductance: number;
  /** At the two ends of the series impedance. */
  vFrom: number;
  vTo: number;
}

interface Losses {
  /** θᵀGθ, by island. */
  angleLossMw: Float64Array;
  /** By bus, for power delivered to its island's reference. */
  incremental: Float64Array;
}

/** The stored output of the running units at each electrical bus. */
export function generationMw({ network, generatorBus, size }: Grid): Float64Array {
  const generation = new Float64Array(size);
  generatorBus.forEach((bus, k) => {
    if (bus !== OFF) generation[bus] += network.generators[k].pMw;
  });
  return generation;
}

export class LossFormula {
  /** B, factored. */
  readonly dc: DcModel;
  /** By bus. */
  readonly demandMw: Float64Array;
  /** PE, by island. */
  readonly voltageLossMw: Float64Array;
  private readonly lossy: LossyBranch[] = [];
  /** M, by bus, in pu. */
  private drawn: Float64Array;

  /** Versions II and III need a solved network. */
  constructor(
    private readonly grid: Grid,
    readonly version: LossVersion,
  ) {
    const { network, modelBus, branchFrom, branchTo } = grid;
    const isFlat = version === 'I';
    const vmPu = isFlat ? nominalVoltages(grid) : Float64Array.from(modelBus, (bus) => network.buses[bus].vmPu);
    const weights = network.branches.map((branch, index) => {
      if (grid.links.ofBranch[index] === OFF) return 0;
      const [from, to] = [branchFrom[index], branchTo[index]];
      const { re: conductance, im: susceptance } = seriesImpedance(branch).inverse();
      const [vFrom, vTo] = [vmPu[from] / (isFlat ? 1 : branch.ratio), vmPu[to]];
      if (conductance !== 0) this.lossy.push({ index, from, to, conductance, vFrom, vTo });
      // As in the DC load flow, the resistance stands in for a missing reactance.
      return vmPu[from] * vmPu[to] * (susceptance === 0 ? conductance : -susceptance);
    });
    this.dc = new DcModel(grid, (_, index) => weights[index], referenceBuses(grid));
    this.demandMw = demandMw(grid, vmPu);
    this.voltageLossMw = this.sumByIsland(({ conductance, vFrom, vTo }) => conductance * (vFrom - vTo) ** 2);
    this.drawn = this.drawnAt(new Float64Array(this.lossy.length));
    if (version === 'III') this.drawn = this.drawnAt(this.anglesAcross(generationMw(grid)));
  }

  /** For given outputs, in MW by bus. */
  at(generation: Float64Array): Losses {
    const across = this.anglesAcross(generation);
    return {
      angleLossMw: this.sumByIsland(({ conductance, vFrom, vTo }, k) => conductance * vFrom * vTo * across[k] ** 2),
      incremental: this.gradient((_, k) => across[k]),
    };
  }

  /** The change of the incremental losses for a change of the outputs: 2·B⁻¹GB⁻¹·ΔP. It overwrites its argument. */
  response(changeMw: Float64Array): Float64Array {
    const angles = this.dc.solve(changeMw);
    const { baseMva } = this.grid.network;
    return this.gradient(({ from, to }) => (angles[from] - angles[to]) / baseMva);
  }

  /** For each bus, the slope of its incremental loss, per MW, that is due to its own branches. */
  localSlopes(): Float64Array {
    const { size, branchFrom, branchTo, network } = this.grid;
    const [conductances, stiffness] = [new Float64Array(size), new Float64Array(size)];
    for (const { from, to, conductance } of this.lossy) for (const bus of [from, to]) conductances[bus] += conductance;
    this.dc.weights.forEach((weight, k) => {
      if (weight !== 0) for (const bus of [branchFrom[k], branchTo[k]]) stiffness[bus] += Math.abs(weight);
    });
    return conductances.map((sum, bus) => (sum > 0 ? (2 * sum) / stiffness[bus] ** 2 / network.baseMva : 0));
  }

  /** The MW into each branch's `from` end, for given outputs. */
  flowsMw(generation: Float64Array): Float64Array {
    return this.flows(generation).map((flow) => flow * this.grid.network.baseMva);
  }

  private flows(generation: Float64Array): Float64Array {
    const { baseMva } = this.grid.network;
    const injections = generation.map((mw, bus) => (mw - this.demandMw[bus]) / baseMva - this.drawn[bus]);
    return this.dc.flows(this.dc.angles(injections));
  }

  /** By lossy branch. */
  private anglesAcross(generation: Float64Array): Float64Array {
    const flows = this.flows(generation);
    return Float64Array.from(this.lossy, ({ index }) => flows[index] / this.dc.weights[index]);
  }

  private drawnAt(across: Float64Array): Float64Array {
    const drawn = new Float64Array(this.grid.size);
    this.lossy.forEach(({ from, to, conductance, vFrom, vTo }, k) => {
      const mutual = vFrom * vTo * Math.cos(across[k]);
      drawn[from] += conductance * (vFrom ** 2 - mutual);
      drawn[to] += conductance * (vTo ** 2 - mutual);
    });
    return drawn;
  }

  /** 2·B⁻¹Gθ */
  private gradient(angleAcross: (branch: LossyBranch, k: number) => number): Float64Array {
    const pushed = new Float64Array(this.grid.size);
    this.lossy.forEach((branch, k) => {
      const push = 2 * branch.conductance * branch.vFrom * branch.vTo * angleAcross(branch, k);
      pushed[branch.from] += push;
      pushed[branch.to] -= push;
    });
    return this.dc.solve(pushed);
  }

  private sumByIsland(lossPu: (branch: LossyBranch, k: number) => number): Float64Array {
    const { islands, islandOf, network } = this.grid;
    const sums = new Float64Array(islands.length);
    this.lossy.forEach((branch, k) => (sums[islandOf[branch.from]] += lossPu(branch, k) * network.baseMva));
    return sums;
  }
}
