import { InputError } from '../errors';
import { RADIANS_PER_DEGREE } from '../linear/complex';
import { seriesImpedance } from './admittance';
import { Laplacian, weighted } from './laplacian';
import type { Branch } from './network';
import { type Grid, OFF } from './topology';

/** A branch's reactance; its resistance stands in where it has none. */
export function dcReactance(branch: Branch): number {
  const { re, im } = seriesImpedance(branch);
  return im === 0 ? re : im;
}

/** The DC load flow: a branch carries weight·(θfrom - θto - shift). Per unit and radians. */
export class DcModel {
  /** 0 for a branch that does not join two buses. */
  readonly weights: Float64Array;
  private readonly matrix: Laplacian;

  /** By default a weight is 1/(x·ratio), and every reference bus holds its angle. */
  constructor(
    readonly grid: Grid,
    weightOf = (branch: Branch, _index: number) => 1 / (dcReactance(branch) * branch.ratio),
    readonly references: readonly number[] = grid.islands.flatMap((island) => island.references),
  ) {
    this.weights = Float64Array.from(grid.network.branches, (branch, k) =>
      grid.links.ofBranch[k] === OFF ? 0 : weightOf(branch, k),
    );
    const held = new Set(references);
    this.matrix = new Laplacian(grid);
    const isRegular = this.matrix.factor(
      (branch) => weighted(this.weights[branch]),
      (bus) => held.has(bus),
    );
    if (!isRegular)
      throw new InputError('the DC load flow has no solution: reactances cancel across a cut of the grid.');
  }

  /** x ← B⁻¹x: the change of the angles for a change of the injections, taken back at the references. */
  solve(x: Float64Array): Float64Array {
    for (const bus of this.references) x[bus] = 0;
    return this.matrix.solve(x);
  }

  /** The angles for given injections, with the phase shifts and the references' stored angles. */
  angles(injections: Float64Array): Float64Array {
    const { network, branchFrom, branchTo, modelBus } = this.grid;
    const x = injections.slice();
    this.weights.forEach((weight, k) => {
      const pushed = weight * network.branches[k].shiftDeg * RADIANS_PER_DEGREE;
      if (pushed === 0) return;
      x[branchFrom[k]] += pushed;
      x[branchTo[k]] -= pushed;
    });
    for (const bus of this.references) x[bus] = network.buses[modelBus[bus]].vaDeg * RADIANS_PER_DEGREE;
    return this.matrix.solve(x);
  }

  /** The power into each branch's `from` end. */
  flows(angles: Float64Array): Float64Array {
    const { network, branchFrom, branchTo } = this.grid;
    return this.weights.map((weight, k) => {
      if (weight === 0) return 0;
      return weight * (angles[branchFrom[k]] - angles[branchTo[k]] - network.branches[k].shiftDeg * RADIANS_PER_DEGREE);
    });
  }

  /** For each bus, how much of an injection there shows in the signed sum of some branches' flows. */
  shiftFactors(terms: readonly { branch: number; sign: number }[]): Float64Array {
    const x = new Float64Array(this.grid.size);
    for (const { branch, sign } of terms) {
      if (this.weights[branch] === 0) continue;
      x[this.grid.branchFrom[branch]] += sign * this.weights[branch];
      x[this.grid.branchTo[branch]] -= sign * this.weights[branch];
    }
    return this.solve(x);
  }
}
