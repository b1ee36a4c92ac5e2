import { SymmetricLdl } from '../linear/symmetric-ldl';
import { type Grid, OFF } from './topology';

/** A branch's entries in a real symmetric matrix: at its `from` bus, at its `to` bus, and between them. */
export type BranchStamp = readonly [from: number, to: number, mutual: number];

export const weighted = (weight: number): BranchStamp => [weight, weight, -weight];

/** A real matrix of the grid's branches, such as B′, in which some buses hold a given value. */
export class Laplacian {
  private readonly factors: SymmetricLdl;
  /** The entries that join a free bus to a held one. */
  private ties: [free: number, held: number, value: number][] = [];

  constructor(private readonly grid: Grid) {
    this.factors = new SymmetricLdl(grid.pattern);
  }

  /** `stamp` is asked of each branch that joins two buses. False if the matrix is singular. */
  factor(stamp: (branch: number) => BranchStamp, isHeld: (bus: number) => boolean, shunt?: Float64Array): boolean {
    const { branchFrom, branchTo, links, size } = this.grid;
    const { diagonal, offDiagonal } = this.factors;
    return this.factors.factor(() => {
      this.ties = [];
      if (shunt) diagonal.set(shunt);
      links.ofBranch.forEach((link, branch) => {
        if (link === OFF) return;
        const [from, to] = [branchFrom[branch], branchTo[branch]];
        const [atFrom, atTo, mutual] = stamp(branch);
        diagonal[from] += atFrom;
        diagonal[to] += atTo;
        if (isHeld(from) !== isHeld(to)) this.ties.push(isHeld(to) ? [from, to, mutual] : [to, from, mutual]);
        else if (!isHeld(from)) offDiagonal[links.edge[link]] += mutual;
      });
      for (let bus = 0; bus < size; bus++) if (isHeld(bus)) diagonal[bus] = 1;
    });
  }

  /** `x` comes in as the right side at free buses and as the value at held ones, and leaves as the solution. */
  solve(x: Float64Array): Float64Array {
    for (const [free, held, value] of this.ties) x[free] -= value * x[held];
    this.factors.solve(x);
    return x;
  }
}
