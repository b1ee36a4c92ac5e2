// The internal impedance of a round tube, in Ω/km. Radii are in units of the outer one.
import { Complex } from '../linear/complex';
import { MU_0 } from './constants';

export interface Tube {
  dcOhmPerKm: number;
  /** The inner radius over the outer. */
  bore: number;
  relativePermeability: number;
}

/** A solid wire is a tube with a bore too fine to matter. */
const FINEST_BORE = 1e-4;
/** No field is left this many times 1/|m| below the surface. */
const PENETRATION = 25;
const TAYLOR_TERMS = 36;

/** ln(radius/GMR) of a non-magnetic tube that carries direct current: ¼ if it is solid. */
export function internalLinkage(bore: number): number {
  if (bore === 0) return 1 / 4;
  const wall = 1 - bore ** 2;
  return (-(bore ** 4) * Math.log(bore)) / wall ** 2 - (3 * bore ** 2 - 1) / (4 * wall);
}

export function uniformCurrentImpedance({ dcOhmPerKm, bore, relativePermeability }: Tube, omega: number): Complex {
  return new Complex(dcOhmPerKm, (omega * MU_0 * relativePermeability * internalLinkage(bore)) / (2 * Math.PI));
}

/** E′/E at r + h from its value at r, by the Taylor series of Bessel's equation E″ + E′/r = m²E. */
function advance(slope: Complex, r: number, h: number, mSquared: Complex): Complex {
  let [before, term, next] = [Complex.ZERO, Complex.ONE, slope.scaled(h)];
  let [field, derivative] = [term.plus(next), next];
  for (let n = 0; n < TAYLOR_TERMS; n++) {
    const induced = mSquared.times(term.scaled(r).plus(before.scaled(h))).scaled(h * h);
    const following = induced.minus(next.scaled(h * (n + 1) ** 2)).scaled(1 / (r * (n + 1) * (n + 2)));
    [before, term, next] = [term, next, following];
    field = field.plus(following);
    derivative = derivative.plus(following.scaled(n + 2));
  }
  return derivative.over(field).scaled(1 / h);
}

/** Z = jωμ·E / (2π·E′) at the surface, the field being carried outwards from the bore, where E′ = 0. */
export function skinImpedance(tube: Tube, omega: number): Complex {
  const bore = Math.max(tube.bore, FINEST_BORE);
  const induction = new Complex(0, (omega * MU_0 * tube.relativePermeability) / (2 * Math.PI));
  const mSquared = induction.scaled(2 / (tube.dcOhmPerKm * (1 - bore ** 2)));
  const depth = 1 / Math.sqrt(mSquared.abs);
  let slope = Complex.ZERO;
  for (let r = Math.max(bore, 1 - PENETRATION * depth); r < 1;) {
    const h = Math.min(r / 2, 2 * depth, 1 - r);
    slope = advance(slope, r, h, mSquared);
    r += h;
  }
  return induction.over(slope);
}
