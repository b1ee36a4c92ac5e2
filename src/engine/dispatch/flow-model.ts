// The flows of any schedule, from those of one: flow = anchor's flow + shift factors × (outputs - anchor's outputs).
import type { DcModel } from '../network/dc-model';
import type { StateReport } from '../network/state-report';
import type { Fleet } from './fleet';
import type { RangeMw } from './limit';

/** How the AC check holds the ratings in MVA. */
export interface Tightening {
  /** The share of a branch's rating to aim at. */
  aim: (branch: string, outage?: string) => number;
  mayLoosen: boolean;
}

/** The MW that a rating leaves beside a reactive flow. */
const activeRoomMw = (ratingMva: number, qMvar: number): number => Math.sqrt(Math.max(0, ratingMva ** 2 - qMvar ** 2));

export class FlowModel {
  /** The branches that have a rating, and a flow that the DC model knows. */
  readonly rated: number[] = [];
  /** By branch, in the AC solution that is the anchor. */
  readonly lossMw: Float64Array;
  /** For the MW into each branch's `from` end. */
  private readonly lowerMw: Float64Array;
  private readonly upperMw: Float64Array;

  constructor(
    readonly dc: DcModel,
    readonly fleet: Fleet,
    private anchor: { outputs: Float64Array; flowsMw: Float64Array },
  ) {
    const { branches } = dc.grid.network;
    this.lossMw = new Float64Array(branches.length);
    this.upperMw = Float64Array.from(branches, ({ ratingMva = Infinity }) => ratingMva);
    this.lowerMw = this.upperMw.map((mw) => -mw);
    dc.weights.forEach((weight, k) => {
      if (weight !== 0 && this.upperMw[k] < Infinity) this.rated.push(k);
    });
  }

  /** The MW into each branch's `from` end. */
  flowsMw(outputs: Float64Array): Float64Array {
    const { weights, grid } = this.dc;
    const angles = this.dc.solve(this.fleet.byBus(outputs.map((mw, unit) => mw - this.anchor.outputs[unit])));
    const flows = this.anchor.flowsMw.slice();
    for (let k = 0; k < flows.length; k++) {
      if (weights[k] !== 0) flows[k] += weights[k] * (angles[grid.branchFrom[k]] - angles[grid.branchTo[k]]);
    }
    return flows;
  }

  rangeMw(branch: number): RangeMw {
    return [this.lowerMw[branch], this.upperMw[branch]];
  }

  /** A branch's flow as a share of the way from the middle of its range to the end. */
  loading(branch: number, flowMw: number): number {
    const [lower, upper] = [this.lowerMw[branch], this.upperMw[branch]];
    return Math.abs(2 * flowMw - lower - upper) / (upper - lower);
  }

  /** Anchors on an AC solution, and holds each rating at both ends: in MW, or with `tightening` beside the Mvar. */
  anchorOn({ generators, branches }: StateReport, tightening?: Tightening): void {
    const flowsMw = Float64Array.from(branches, ({ pFromMw }) => pFromMw);
    this.anchor = { outputs: this.fleet.outputsIn(generators), flowsMw };
    branches.forEach(({ pFromMw, pToMw }, k) => (this.lossMw[k] = pFromMw + pToMw));
    for (const k of this.rated) {
      const { id, ratingMva = Infinity } = this.dc.grid.network.branches[k];
      const roomMw = (qMvar: number) => (tightening ? activeRoomMw(ratingMva * tightening.aim(id), qMvar) : ratingMva);
      const [atFrom, atTo] = [roomMw(branches[k].qFromMvar), roomMw(branches[k].qToMvar)];
      const [leastMw, mostMw] = tightening?.mayLoosen === false ? this.rangeMw(k) : [-Infinity, Infinity];
      this.upperMw[k] = Math.min(atFrom, this.lossMw[k] + atTo, mostMw);
      this.lowerMw[k] = Math.min(this.upperMw[k], Math.max(-atFrom, this.lossMw[k] - atTo, leastMw));
    }
  }
}
