// What a resistive earth adds, in Ω/km, to the impedance between two conductors over a perfect one.
import { Complex } from '../linear/complex';
import { MU_0 } from './constants';
import { squareRoot } from './matrix';

/** From one conductor to the other's mirror image, in metres: the sum of their heights, and the level distance. */
export interface ImagePath {
  depth: number;
  across: number;
}

/** m² = jωμ₀/ρ, in 1/m². */
const earthConstant = (omega: number, earthOhmM: number) => new Complex(0, (omega * MU_0) / 1000 / earthOhmM);

/**
 * Carson (1926): (jωμ₀/π) ∫ e^(−u) cos(u·x/H) / (u + √(u² + m²H²)) du. Over ln u the integrand is smooth and dies
 * away at both ends, so the trapezoidal rule converges geometrically, at any frequency.
 */
function carson({ depth, across }: ImagePath, omega: number, earthOhmM: number): Complex {
  const reach = earthConstant(omega, earthOhmM).scaled(depth * depth);
  const step = Math.atan2(depth, Math.max(depth, across)) / 4;
  let integral = Complex.ZERO;
  for (let u = 1e-10 * Math.min(1, Math.sqrt(reach.abs)); u < 30; u *= Math.exp(step)) {
    const root = squareRoot(new Complex(u * u, reach.im));
    const weight = u * step * Math.exp(-u) * Math.cos((u * across) / depth);
    integral = integral.plus(new Complex(u + root.re, root.im).inverse().scaled(weight));
  }
  return integral.times(new Complex(0, (omega * MU_0) / Math.PI));
}

/** Deri, Tevan, Semlyen and Castanheira (1981): a perfect earth at the complex depth 1/m. */
function complexDepth({ depth, across }: ImagePath, omega: number, earthOhmM: number): Complex {
  const deeper = squareRoot(earthConstant(omega, earthOhmM)).inverse().scaled(2).plus(new Complex(depth, 0));
  const distanceSquared = deeper.times(deeper).plus(new Complex(across * across, 0));
  const ratio = distanceSquared.scaled(1 / (depth * depth + across * across));
  return new Complex(Math.log(ratio.abs), ratio.arg).times(new Complex(0, (omega * MU_0) / (4 * Math.PI)));
}

export const earthReturns = { carson, 'complex-depth': complexDepth };
