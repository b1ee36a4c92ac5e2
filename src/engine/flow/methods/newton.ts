// Polar Newton: J·(dθ, dV/V) = (dP, dQ), with a fresh Jacobian in every iteration.
import type { FlowEquations } from '../equations';
import { jacobianOf } from '../jacobian';
import { type Method, iterate } from './method';

/** Beyond these the linear model means little, so the whole step is shortened. */
const LONGEST_ANGLE_STEP = Math.PI / 2;
const LONGEST_MAGNITUDE_STEP = 0.3;

/** Takes a step of (dθ, dV/V) pairs. */
export function takeLimitedStep({ arena, vm, va }: FlowEquations, step: Float64Array): void {
  arena.kernels.flowStep(
    vm.length,
    step.byteOffset,
    LONGEST_ANGLE_STEP,
    LONGEST_MAGNITUDE_STEP,
    vm.byteOffset,
    va.byteOffset,
  );
}

export const newton: Method = {
  maxIterations: 20,
  prepare(equations) {
    const jacobian = jacobianOf(equations);
    const evaluate = () => jacobian.evaluate();
    const step = () => {
      const isRegular = jacobian.lu.factorAndSolve(equations.mismatch, evaluate);
      if (isRegular) takeLimitedStep(equations, equations.mismatch);
      return isRegular;
    };
    return (limits) => iterate(limits, evaluate, step);
  },
};
