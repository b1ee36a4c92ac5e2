// Decoupled Newton: the Jacobian without its N = ∂P/∂V and M = ∂Q/∂θ, refreshed for every correction.
import type { FlowEquations } from '../equations';
import { jacobianOf } from '../jacobian';
import { type Convergence, type Limits, type Method, iterate } from './method';
import { takeLimitedStep } from './newton';

/** The index of a half within a pair. */
export const ACTIVE = 0;
export const REACTIVE = 1;
export type Half = typeof ACTIVE | typeof REACTIVE;

function largestMismatch({ mismatch }: FlowEquations, half: Half): number {
  let largest = 0;
  for (let at = half; at < mismatch.length; at += 2) largest = Math.max(largest, Math.abs(mismatch[at]));
  return largest;
}

/** Corrects angles and magnitudes in turn, each only while its own mismatch is too large. An iteration is one pair. */
export function alternate(equations: FlowEquations, limits: Limits, correct: (half: Half) => boolean): Convergence {
  const correctIfNeeded = (half: Half) => largestMismatch(equations, half) < limits.tolerancePu || correct(half);
  const pair = () => {
    if (!correctIfNeeded(ACTIVE)) return false;
    equations.evaluate();
    return correctIfNeeded(REACTIVE);
  };
  return iterate(limits, () => equations.evaluate(), pair);
}

/** Takes both corrections of every pair. Skipping one makes the BX form cycle short of the solution (van Amerongen). */
export const alternateStrictly: typeof alternate = (equations, limits, correct) => {
  const pair = () => correct(ACTIVE) && (equations.evaluate() < limits.tolerancePu || correct(REACTIVE));
  return iterate(limits, () => equations.evaluate(), pair);
};

/** Solves H·dθ = dP and L·dV/V = dQ, and takes both corrections or only one. */
function decoupledStep(equations: FlowEquations, only?: Half): boolean {
  const jacobian = jacobianOf(equations);
  const { values } = jacobian.lu;
  const assemble = () => {
    jacobian.evaluate();
    for (let block = 0; block < values.length; block += 4) values[block + 1] = values[block + 2] = 0;
    if (only !== undefined) for (let at = 1 - only; at < equations.mismatch.length; at += 2) equations.mismatch[at] = 0;
  };
  assemble();
  const isRegular = jacobian.lu.factorAndSolve(equations.mismatch, assemble);
  if (isRegular) takeLimitedStep(equations, equations.mismatch);
  return isRegular;
}

export const alternatingDecoupled: Method = {
  maxIterations: 200,
  prepare: (equations) => (limits) => alternate(equations, limits, (half) => decoupledStep(equations, half)),
};

export const simultaneousDecoupled: Method = {
  maxIterations: 200,
  prepare: (equations) => (limits) =>
    iterate(
      limits,
      () => equations.evaluate(),
      () => decoupledStep(equations),
    ),
};
