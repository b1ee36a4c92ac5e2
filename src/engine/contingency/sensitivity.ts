// How a monitored quantity g answers to active power injected at each bus and taken back at the reference:
// the P part of J⁻ᵀ·∂g/∂(θ, ln V).
import type { FlowEquations } from '../flow/equations';
import { Complex } from '../linear/complex';
import { branchTwoPort } from '../network/admittance';
import { indexById } from '../network/elements';
import { OFF, electricalBus } from '../network/topology';
import type { UpdatableFactors } from './factors';
import type { LimitViolation } from './result';

/** Adds the gradient of Re(conj(weight)·S), with S the power into one end of a branch. */
function addEndGradient(equations: FlowEquations, branch: number, end: 0 | 1, weight: Complex, x: Float32Array): void {
  const { grid } = equations;
  const ends = [grid.branchFrom[branch], grid.branchTo[branch]];
  const [near, far] = [ends[end], ends[1 - end]];
  if (near === OFF || far === OFF) return;
  // S = own + mutual, where own goes with Vnear² and mutual with Vnear·Vfar∠(θnear - θfar).
  const { ff, tt } = branchTwoPort(grid, branch, equations.branch(branch));
  const own = [ff, tt][end].conjugate().scaled(equations.vm[near] ** 2);
  const mutual = equations.branchPowers(branch)[end].minus(own);
  const [a, b] = [own, mutual].map((part) => part.times(weight.conjugate()));
  x[4 * near] -= b.im;
  x[4 * near + 1] += 2 * a.re + b.re;
  x[4 * far] += b.im;
  x[4 * far + 1] += b.re;
}

function addGradient(equations: FlowEquations, { kind, element }: LimitViolation, x: Float32Array): void {
  const { branches, flowgates, baseMva } = equations.grid.network;
  const indexOf = (branch: string) => indexById(branches).get(branch) ?? OFF;
  if (kind === 'overload') {
    const [from, to] = equations.branchPowers(indexOf(element));
    const [end, power] = from.abs >= to.abs ? ([0, from] as const) : ([1, to] as const);
    addEndGradient(equations, indexOf(element), end, power.scaled(baseMva / power.abs), x);
  } else if (kind === 'flowgate') {
    for (const { branch, sign } of flowgates[indexById(flowgates).get(element) ?? OFF].terms) {
      addEndGradient(equations, indexOf(branch), 0, new Complex(sign * baseMva, 0), x);
    }
  } else {
    const bus = electricalBus(equations.grid, element);
    x[4 * bus + 1] = equations.vm[bus];
  }
}

/** By unit, in the violation's own unit per MW. */
export function unitSensitivities(
  equations: FlowEquations,
  factors: UpdatableFactors,
  violation: LimitViolation,
): Float64Array {
  const { generatorBus, network } = equations.grid;
  addGradient(equations, violation, factors.x.fill(0));
  factors.solveTransposed();
  const byUnit = new Float64Array(generatorBus.length);
  for (let unit = 0; unit < byUnit.length; unit++) {
    const bus = generatorBus[unit];
    if (bus !== OFF && !equations.holdsAngle(bus)) byUnit[unit] = factors.x[4 * bus] / network.baseMva;
  }
  return byUnit;
}
