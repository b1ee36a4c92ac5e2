// Fast decoupled load flow: B′·dθ = dP/V and B″·dV = dQ/V, with constant matrices.
import { seriesImpedance } from '../../network/admittance';
import { dcReactance } from '../../network/dc-model';
import { Laplacian, weighted } from '../../network/laplacian';
import type { Branch } from '../../network/network';
import { OFF } from '../../network/topology';
import type { FlowEquations } from '../equations';
import { ACTIVE, type Half, alternate, alternateStrictly } from './decoupled';
import type { Method } from './method';

type Weight = (branch: Branch) => number;
const byReactance: Weight = (branch) => 1 / dcReactance(branch);
/** x/(r² + x²). A pure resistance would get none, and cut its bus out of the matrix. */
const bySusceptance: Weight = (branch) => -seriesImpedance(branch).inverse().im || byReactance(branch);

interface Variant {
  angleWeight: Weight;
  magnitudeWeight: Weight;
  /** How many times the shunts count in B″. */
  shuntTimes: number;
  scheme?: typeof alternate;
}

/** At each bus, of its shunts and its branches' ends: what Ybus holds beyond the series admittances. */
function shuntSusceptances(equations: FlowEquations): Float64Array {
  const { grid, ybus } = equations;
  const total = Float64Array.from(equations.vm, (_, bus) => ybus.diagonal[2 * bus + 1]);
  grid.links.ofBranch.forEach((link, k) => {
    if (link === OFF) return;
    const series = seriesImpedance(equations.branch(k)).inverse().im;
    total[grid.branchFrom[k]] -= series / equations.branch(k).ratio ** 2;
    total[grid.branchTo[k]] -= series;
  });
  return total;
}

function fastDecoupled({ angleWeight, magnitudeWeight, shuntTimes, scheme = alternate }: Variant): Method {
  return {
    maxIterations: 200,
    prepare(equations) {
      const { grid, vm, va, mismatch } = equations;
      const [bPrime, bDoublePrime] = [new Laplacian(grid), new Laplacian(grid)];
      const correction = new Float64Array(grid.size);

      const factor = () =>
        bPrime.factor(
          (k) => weighted(angleWeight(equations.branch(k))),
          (bus) => equations.holdsAngle(bus),
        ) &&
        bDoublePrime.factor(
          (k) => {
            const [weight, { ratio }] = [magnitudeWeight(equations.branch(k)), equations.branch(k)];
            return [weight / ratio ** 2, weight, -weight / ratio];
          },
          (bus) => equations.holdsMagnitude(bus),
          shuntSusceptances(equations).map((susceptance) => -shuntTimes * susceptance),
        );

      const correct = (half: Half) => {
        const [matrix, unknown] = half === ACTIVE ? [bPrime, va] : [bDoublePrime, vm];
        for (let bus = 0; bus < grid.size; bus++) correction[bus] = mismatch[2 * bus + half] / vm[bus];
        matrix.solve(correction);
        for (let bus = 0; bus < grid.size; bus++) unknown[bus] += correction[bus];
        return true;
      };

      return (limits) => {
        const isRegular = factor();
        return scheme(equations, limits, (half) => isRegular && correct(half));
      };
    },
  };
}

/** Stott and Alsaç, 1974. */
export const fastDecoupledXb = fastDecoupled({
  angleWeight: byReactance,
  magnitudeWeight: bySusceptance,
  shuntTimes: 1,
});
/** Deckmann, 1980: for equivalents with large shunts. */
export const fastDecoupledDoubledShunts = fastDecoupled({
  angleWeight: byReactance,
  magnitudeWeight: bySusceptance,
  shuntTimes: 2,
});
/** Van Amerongen, 1989: for high r/x. */
export const fastDecoupledBx = fastDecoupled({
  angleWeight: bySusceptance,
  magnitudeWeight: byReactance,
  shuntTimes: 2,
  scheme: alternateStrictly,
});
