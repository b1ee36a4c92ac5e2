// A travelling-wave line's fitted responses, and its passivity as a two-port.
import { Complex } from '../../linear/complex';
import { type Matrix, identity, inverse, plus, product, scaled } from '../../lines/matrix';
import { matrixOf } from '../algebra/matrix';
import { symmetricEigen } from '../algebra/symmetric';
import { ElementError } from '../element-data';
import { type Rational, logSpaced, valuesAt } from '../fitting/rational';
import type { Rule } from './convolution';
import type { Line } from './schema';

export interface DelayGroup extends Rational {
  delayS: number;
}

/** Each response is a square matrix, by rows. */
export interface WaveFit {
  admittance: Rational;
  groups: DelayGroup[];
  omegas: number[];
  rule: Rule;
}

/** Of the surge admittance: the most conductance that may be added to make a line passive. */
const MOST_CORRECTION = 0.01;
/** Passivity is checked from as good as DC to the top of the band. */
const [LOWEST_OMEGA, CHECKS] = [1e-5, 300];
/** Lets a lossless line pass. */
const ROUND_OFF = 1e-10;

/** To equal and to opposite voltages at the two ends: (U ± A)⁻¹·(U ∓ A)·Yc. */
export function foldedAdmittances(admittance: Matrix, propagation: Matrix): Matrix[] {
  const unit = identity(admittance.length);
  return [1, -1].map((sign) => {
    const echoes = inverse(plus(unit, scaled(propagation, sign))) ?? scaled(unit, 1e15);
    return product(product(echoes, plus(unit, scaled(propagation, -sign))), admittance);
  });
}

export function propagationAt(groups: DelayGroup[], omega: number): Complex[] {
  const parts = groups.map((group) =>
    valuesAt(group, omega).map((value) => value.times(Complex.polar(1, -omega * group.delayS))),
  );
  return parts.reduce((total, part) => total.map((value, k) => value.plus(part[k])));
}

/** The least eigenvalue of the Hermitian part. */
function leastConductance(y: Matrix): number {
  const size = y.length;
  const embedded = matrixOf(2 * size, 2 * size, (row, column) => {
    const { re, im } = y[row % size][column % size].plus(y[column % size][row % size].conjugate());
    return (row < size === column < size ? re : row < size ? -im : im) / 2;
  });
  return Math.min(...symmetricEigen(embedded).values);
}

/** The conductance at the ends that makes up for the worst negative one of the fitted line. */
export function passivityCorrection({ id }: Line, { admittance, groups, omegas }: WaveFit, size: number): number {
  const square = (values: Complex[]) => matrixOf(size, size, (row, column) => values[row * size + column]);
  const top = omegas[omegas.length - 1];
  const shortfalls = logSpaced(LOWEST_OMEGA, top, CHECKS).flatMap((omega) =>
    foldedAdmittances(
      square(valuesAt(admittance, omega)),
      scaled(square(propagationAt(groups, omega)), 1 - ROUND_OFF),
    ).map((y) => -leastConductance(y)),
  );
  const [siemens, surge] = [Math.max(...shortfalls), valuesAt(admittance, top)[0].abs];
  if (siemens <= MOST_CORRECTION * surge) return siemens > 1e-7 * surge ? siemens : 0;
  throw new ElementError(
    id,
    'its fit fails: it cannot be made passive. Lower fit.errorPct, widen the band, or use another model.',
  );
}
