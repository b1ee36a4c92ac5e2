// What is joined to what, with room for the extra points that faults on lines and broken conductors need.
import type { Network } from '../../network/network';
import { OFF, closedTerminals, couplings, isJumper } from '../../network/topology';
import type { Basis } from '../equipment/basis';

/** A branch, or its stretch between two shares of its length; or, with `branch` OFF, a bridge over a break. */
export interface Section {
  branch: number;
  start: number;
  end: number;
  /** Points, or OFF. */
  from: number;
  to: number;
}

/** Points are the model buses, and after them the open ends of branches and whatever is added. */
export class Wiring {
  /** By point. */
  readonly clocks: number[];
  /** Each branch's first section has the branch's own index. */
  readonly sections: Section[];
  readonly devicePoints: number[];
  /** The switches, and then the branches that are jumpers. */
  readonly couplers: { from: Int32Array; to: Int32Array };

  /** `network` is that of the basis, but for any breakers that have opened since. */
  constructor(
    readonly basis: Basis,
    readonly network: Network = basis.grid.network,
  ) {
    const terminals = closedTerminals(network);
    const { generators, loads, shunts, dcLineFrom, dcLineTo } = terminals;
    this.clocks = [...basis.clocks];
    this.devicePoints = [...generators, ...loads, ...shunts, ...dcLineFrom, ...dcLineTo];
    this.couplers = couplings(network, terminals);
    this.sections = network.branches.map((branch, k) => {
      let [from, to] = [terminals.branchFrom[k], terminals.branchTo[k]];
      const hours = basis.windings[k]?.clock ?? 0;
      if (!isJumper(branch) && from === OFF && to !== OFF) from = this.addPoint(this.clocks[to] - hours);
      else if (!isJumper(branch) && to === OFF && from !== OFF) to = this.addPoint(this.clocks[from] + hours);
      return { branch: k, start: 0, end: 1, from, to };
    });
  }

  /** The point at a share of a branch's length, where it is cut in two if need be. */
  pointAlong(branch: number, share: number): number {
    const section = this.sections.find((each) => each.branch === branch && each.start <= share && share <= each.end);
    if (!section || section.from === OFF) return OFF;
    if (share === section.start) return section.from;
    if (share === section.end) return section.to;
    const point = this.addPoint(this.clocks[section.from]);
    this.sections.push({ ...section, start: share, from: point });
    Object.assign(section, { end: share, to: point });
    return point;
  }

  /** Joins a point to another, or to a new one, and gives the index of that bridge. */
  bridge(from: number, to = this.addPoint(this.clocks[from])): number {
    return this.sections.push({ branch: OFF, start: 0, end: 1, from, to }) - 1;
  }

  private addPoint(clock: number): number {
    return this.clocks.push(clock) - 1;
  }
}
