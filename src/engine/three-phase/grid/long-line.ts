// A load-flow model gives a line as the π that is exact at the fundamental. At other orders it is the exact π of
// the distributed line that has that one.
import { Complex } from '../../linear/complex';
import { squareRoot } from '../../lines/matrix';

/** A whole line's series impedance and shunt admittance. */
export interface Totals {
  z: Complex;
  y: Complex;
}

/** Beyond a quarter wave the π no longer tells the line. */
export const isDistributed = ({ z, y }: Totals): boolean => z.im > 0 && y.im > 0 && z.im * y.im < 2;

/** With s = √(ZY)/2 = sinh(θ/2), the line has Z·θ/sinh θ in series, and θ² over that in shunt. */
export function distributed(pi: Totals): Totals {
  if (!isDistributed(pi)) return pi;
  const square = pi.z.times(pi.y).scaled(1 / 4);
  const [sinh, cosh] = [squareRoot(square), squareRoot(square.plus(Complex.ONE))];
  const growth = sinh.plus(cosh);
  const half = new Complex(Math.log(growth.abs), growth.arg);
  const z = pi.z.times(half).over(sinh.times(cosh));
  return { z, y: new Complex(0, half.times(half).over(z).im * 4) };
}

/** The exact π of one wire: Z·sinh θ/θ in series, and Y·tanh(θ/2)/(θ/2) in shunt, half of it at each end. */
export function equivalentPi({ z, y }: Totals): Totals {
  const half = squareRoot(z.times(y)).scaled(1 / 2);
  const [cos, sin] = [Math.cos(half.im), Math.sin(half.im)];
  const sinhc = new Complex(Math.sinh(half.re) * cos, Math.cosh(half.re) * sin).over(half);
  const cosh = new Complex(Math.cosh(half.re) * cos, Math.sinh(half.re) * sin);
  return { z: z.times(sinhc).times(cosh), y: y.times(sinhc).over(cosh) };
}
