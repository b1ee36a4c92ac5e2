// Line outage factors: when branch k opens, branch l gains L(l, k) of k's flow.
//   L(l, k) = T(l, k) / (1 - T(k, k)),  where T(l, k) = weight(l)·(θfrom - θto) for a unit transfer across k
import type { DcModel } from '../network/dc-model';

/** With so little of a transfer across it going round, a branch is the only path, and its outage splits the grid. */
const ONLY_PATH = 1e-9;
/** A factor is stored if the outage, at its usual flow, moves the branch by this share of its limit. */
const STORED = 0.02;

function across({ grid }: DcModel, angles: Float64Array, branch: number): number {
  return angles[grid.branchFrom[branch]] - angles[grid.branchTo[branch]];
}

/** L(branch, outage), or nothing if `outage` is open already or splits the grid. */
export function outageFactor(dc: DcModel, branch: number, outage: number): number | undefined {
  if (dc.weights[outage] === 0 || branch === outage) return undefined;
  const angles = dc.shiftFactors([{ branch: outage, sign: 1 }]);
  const detour = 1 - across(dc, angles, outage);
  if (Math.abs(detour) < ONLY_PATH) return undefined;
  return (dc.weights[branch] * across(dc, angles, branch)) / (detour * dc.weights[outage]);
}

interface WorstOutage {
  branch: number;
  outage: number;
  factor: number;
  /** The flow after the outage, over the limit. */
  loading: number;
}

/** An outage, with those of its factors that are large enough to store. */
interface Column {
  outage: number;
  /** 1 - T(k, k) */
  detour: number;
  usualMw: number;
  branches: Int32Array;
  factors: Float64Array;
}

function storeColumns(dc: DcModel, limited: Int32Array, limitsMw: Float64Array, flowsMw: Float64Array): Column[] {
  const { branchFrom, branchTo, network } = dc.grid;
  const [from, to] = [branchFrom, branchTo].map((ends) => limited.map((branch) => ends[branch]));
  const loadingPerAngle = Float64Array.from(limited, (branch) => Math.abs(dc.weights[branch]) / limitsMw[branch]);
  const [branches, factors] = [new Int32Array(limited.length), new Float64Array(limited.length)];

  const columnOf = (outage: number): Column | undefined => {
    const angles = dc.shiftFactors([{ branch: outage, sign: 1 }]);
    const detour = 1 - across(dc, angles, outage);
    if (Math.abs(detour) < ONLY_PATH) return undefined;
    const typicalMw = limitsMw[outage] < Infinity ? limitsMw[outage] / 2 : network.baseMva;
    const usualMw = Math.max(Math.abs(flowsMw[outage]), Math.min(typicalMw, 2 * network.baseMva));
    const scale = 1 / (detour * dc.weights[outage]);
    const least = STORED / Math.abs(scale * usualMw);
    let count = 0;
    for (let k = 0; k < limited.length; k++) {
      const angle = angles[from[k]] - angles[to[k]];
      if (Math.abs(angle) * loadingPerAngle[k] < least || limited[k] === outage) continue;
      branches[count] = limited[k];
      factors[count++] = scale * dc.weights[limited[k]] * angle;
    }
    return { outage, detour, usualMw, branches: branches.slice(0, count), factors: factors.slice(0, count) };
  };
  return [...dc.weights.keys()].flatMap((outage) => (dc.weights[outage] === 0 ? [] : (columnOf(outage) ?? [])));
}

/**
 * Finds each branch's worst outage, exactly. Only the large factors are stored: the rest are bounded,
 * and worked out afresh for the few branches that are near enough to their limits for them to matter.
 */
export class OutageScreen {
  private readonly limited: Int32Array;
  private readonly columns: Column[];

  /** The limits are by branch. The flows, those of any schedule, only guide what is stored. */
  constructor(
    private readonly dc: DcModel,
    private readonly limitsMw: Float64Array,
    flowsMw: Float64Array,
  ) {
    this.limited = Int32Array.from(limitsMw.keys()).filter((branch) => limitsMw[branch] < Infinity);
    this.columns = this.limited.length > 0 ? storeColumns(dc, this.limited, limitsMw, flowsMw) : [];
  }

  /** Exact for each branch that some outage takes past its limit. */
  worstOutages(flowsMw: Float64Array): WorstOutage[] {
    const { dc, limitsMw } = this;
    const worstMw = new Float64Array(flowsMw.length);
    const worst = new Array<WorstOutage | undefined>(flowsMw.length);
    const consider = (branch: number, outage: number, factor: number) => {
      const afterMw = Math.abs(flowsMw[branch] + factor * flowsMw[outage]);
      if (afterMw <= worstMw[branch]) return;
      worstMw[branch] = afterMw;
      worst[branch] = { branch, outage, factor, loading: afterMw / limitsMw[branch] };
    };

    let unstored = 0;
    for (const { outage, usualMw, branches, factors } of this.columns) {
      unstored = Math.max(unstored, (STORED * Math.abs(flowsMw[outage])) / usualMw);
      for (let k = 0; k < branches.length; k++) consider(branches[k], outage, factors[k]);
    }
    for (const branch of this.limited) {
      const atMostMw = Math.abs(flowsMw[branch]) + unstored * limitsMw[branch];
      if (atMostMw <= Math.max(limitsMw[branch], worstMw[branch])) continue;
      const shiftFactors = dc.shiftFactors([{ branch, sign: 1 }]);
      for (const { outage, detour } of this.columns) {
        if (outage !== branch) consider(branch, outage, across(dc, shiftFactors, outage) / detour);
      }
    }
    return worst.filter((found) => found !== undefined);
  }
}
