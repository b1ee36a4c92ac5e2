// Settings that are estimated along with the voltages: marked taps, and the susceptance of var compensators.
import { Complex, RADIANS_PER_DEGREE } from '../linear/complex';
import { twoPort } from '../network/admittance';
import type { End } from '../network/fields';
import type { Branch, Shunt } from '../network/network';
import { type TapRange, tapRange } from '../network/taps';
import type { AdjustableTerm } from './quantity';

/** How far a setting may lie from the one reported: so far that any meter which sees it decides. */
export const TAP_SIGMA: Record<TapRange['moves'], number> = { ratio: 0.1, shiftDeg: 20 };
export const SUSCEPTANCE_SIGMA_PU = 2;

export function movingPart(branch: Branch): TapRange['moves'] {
  return tapRange(branch)?.moves ?? (branch.ratio === 1 && branch.shiftDeg !== 0 ? 'shiftDeg' : 'ratio');
}

/** With t = ratio∠shift: ff goes with 1/|t|², ft with 1/conj(t), and tf with 1/t. */
export function tapTerm(branch: Branch, end: End, node: number, far: number): AdjustableTerm {
  const moves = movingPart(branch);
  const turn = new Complex(0, end === 'from' ? RADIANS_PER_DEGREE : -RADIANS_PER_DEGREE);
  const outside = new Complex(branch.fromShunt?.gPu ?? 0, branch.fromShunt?.bPu ?? 0);
  return {
    node,
    far,
    at(setting) {
      const { ff, ft, tf, tt } = twoPort({ ...branch, [moves]: setting });
      const [own, mutual] = end === 'from' ? [ff, ft] : [tt, tf];
      if (moves === 'shiftDeg') return { own, mutual, ownSlope: Complex.ZERO, mutualSlope: mutual.times(turn) };
      const ownSlope = end === 'from' ? ff.minus(outside).scaled(-2 / setting) : Complex.ZERO;
      return { own, mutual, ownSlope, mutualSlope: mutual.scaled(-1 / setting) };
    },
  };
}

export function susceptanceTerm({ gMw }: Shunt, baseMva: number, node: number, bus: number): AdjustableTerm {
  const { ZERO } = Complex;
  const ownSlope = new Complex(0, 1);
  return {
    node,
    far: bus,
    at: (setting) => ({ own: new Complex(gMw / baseMva, setting), mutual: ZERO, ownSlope, mutualSlope: ZERO }),
  };
}
