// Nonlinear branches against the Thévenin equivalent of the linear network: f(i) + Z·i − v_open = 0, by Newton's
// method. Branches that the network does not couple within a step, as across a line, are solved apart.
import { dot, inverse, range } from '../algebra/matrix';
import type { Link, NonlinearBranch } from '../component';
import { connectedRoots } from './connected';
import type { Equations } from './equations';

const MOST_ITERATIONS = 100;
const MOST_BISECTIONS = 60;
/** Of the size of the equation's terms. */
const TOLERANCE = 1e-11;

interface Member {
  branch: NonlinearBranch;
  /** What one ampere in the branch does to x. */
  response: Float64Array;
}

const across = ({ from, to }: NonlinearBranch, x: Float64Array) => x[from] - x[to];

class Intersection {
  private readonly thevenin: number[][];

  constructor(
    private readonly branches: NonlinearBranch[],
    responses: Float64Array[],
    private readonly openVolts: number[],
  ) {
    this.thevenin = branches.map((branch) => responses.map((response) => -across(branch, response)));
  }

  /** The number of iterations, or nothing if they do not converge. */
  solve(): number | undefined {
    const { branches, thevenin } = this;
    let amps = branches.map((branch) => branch.amps);
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const residual = this.residual(amps);
      if (residual.every((volts, k) => Math.abs(volts) <= TOLERANCE * this.scale(amps, k))) {
        branches.forEach((branch, k) => (branch.amps = amps[k]));
        return iteration;
      }
      const jacobian = thevenin.map((row, k) => row.with(k, row[k] + branches[k].ohmsAt(amps[k])));
      const direction = inverse(jacobian)?.map((row) => -dot(row, residual));
      if (!direction) break;
      amps = this.search(amps, direction, dot(direction, residual));
    }
    return undefined;
  }

  private residual(amps: number[]): number[] {
    return this.branches.map((branch, k) => branch.voltsAt(amps[k]) + dot(this.thevenin[k], amps) - this.openVolts[k]);
  }

  private scale(amps: number[], k: number): number {
    const drop = this.thevenin[k].reduce((total, ohms, j) => total + Math.abs(ohms * amps[j]), 0);
    return 1 + drop + Math.abs(this.openVolts[k]) + Math.abs(this.branches[k].voltsAt(0));
  }

  /** The residual is the gradient of a convex function, so a step that overshoots a knee is cut back by bisection. */
  private search(start: number[], direction: number[], firstSlope: number): number[] {
    const at = (length: number) => start.map((amps, k) => amps + length * direction[k]);
    const slopeAt = (length: number) => dot(direction, this.residual(at(length)));
    const enough = Math.abs(firstSlope) / 2;
    if (slopeAt(1) <= enough) return at(1);
    let [low, high] = [0, 1];
    for (let cut = 0; cut < MOST_BISECTIONS; cut++) {
      const middle = (low + high) / 2;
      const slope = slopeAt(middle);
      if (Math.abs(slope) <= enough) return at(middle);
      if (slope > 0) high = middle;
      else low = middle;
    }
    return at(high);
  }
}

export class Compensation {
  mostIterations = 0;
  private readonly members: Member[];
  private readonly b: Float64Array;
  private clusters: Member[][] = [];

  constructor(size: number, branches: readonly NonlinearBranch[]) {
    this.members = branches.map((branch) => ({ branch, response: new Float64Array(size) }));
    this.b = new Float64Array(size);
  }

  /** To follow each change of the matrix. */
  refresh(equations: Equations): void {
    const { members, b } = this;
    if (members.length === 0) return;
    for (const { branch, response } of members) {
      b.fill(0);
      b[branch.from] -= 1;
      b[branch.to] += 1;
      equations.solve(b, response);
    }
    const couplings = members.flatMap(({ branch }, k) =>
      members.flatMap(({ response }, j): Link[] => (across(branch, response) === 0 ? [] : [[k, j]])),
    );
    const roots = connectedRoots(members.length, couplings);
    this.clusters = range(members.length)
      .filter((k) => roots[k] === k)
      .map((root) => members.filter((_, k) => roots[k] === root));
  }

  /** Corrects the linear solution x. Gives a branch that could not be solved, if there is one. */
  correct(x: Float64Array): NonlinearBranch | undefined {
    for (const cluster of this.clusters) {
      const active = cluster.filter(({ branch }) => {
        const conducts = branch.conducts?.(across(branch, x)) ?? true;
        if (!conducts) branch.amps = 0;
        return conducts;
      });
      const branches = active.map(({ branch }) => branch);
      const responses = active.map(({ response }) => response);
      const openVolts = branches.map((branch) => across(branch, x));
      const iterations = new Intersection(branches, responses, openVolts).solve();
      if (iterations === undefined) return branches[0];
      this.mostIterations = Math.max(this.mostIterations, iterations);
      for (const { branch, response } of active) for (let k = 0; k < x.length; k++) x[k] += response[k] * branch.amps;
    }
    return undefined;
  }
}
