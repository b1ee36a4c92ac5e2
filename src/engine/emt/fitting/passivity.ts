// An admittance is passive if Re Y(jω) ≥ 0 everywhere. Where a fit is not, its residues are moved as little as can
// be, measured by the fit's own weighted error.
import { LeastSquares } from '../algebra/least-squares';
import { dot } from '../algebra/matrix';
import { type Fit, type Rational, type Samples, basisAt, basisColumns, logSpaced, withError } from './rational';

const MOST_ROUNDS = 30;
const MOST_SWEEPS = 300;
/** Each dip is lifted this much further than to zero, since its lowest point moves. */
const OVERSHOOT = 0.05;

/** From DC to far beyond the poles, and closely around each resonance. */
function watchedOmegas({ poles }: Rational, { omegas }: Samples): number[] {
  const resonances = poles.filter(({ im }) => im > 0);
  const offsets = logSpaced(0.05, 50, 20).flatMap((offset) => [-offset, offset]);
  const around = resonances.flatMap(({ re, im }) => offsets.map((offset) => Math.abs(im + offset * re)));
  const top = Math.max(...omegas);
  return [0, ...logSpaced(omegas[0] / 1e3, top * 1e3, 900), ...around, top * 1e9].sort((a, b) => a - b);
}

/** The shortest w with gradient·w ≥ least for each bound, by Hildreth's ascent on the multipliers. */
function shortestWithin(bounds: { gradient: number[]; least: number }[]): number[] {
  const w = bounds[0].gradient.map(() => 0);
  const multipliers = bounds.map(() => 0);
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    bounds.forEach(({ gradient, least }, k) => {
      const change = Math.max(-multipliers[k], (least - dot(gradient, w)) / dot(gradient, gradient));
      multipliers[k] += change;
      gradient.forEach((entry, j) => (w[j] += change * entry));
    });
  }
  return w;
}

/** For one response with a constant term. */
export function enforcePassivity(fit: Fit, samples: Samples): Fit {
  const [fitted] = fit.coefficients;
  const rows = watchedOmegas(fit, samples).map((omega) => basisAt(fit.poles, omega).map(({ re }) => re));
  const system = new LeastSquares(basisColumns(fit.poles, samples), 1e-6);
  const bounds: { gradient: number[]; least: number }[] = [];
  let coefficients = fitted;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const conductances = rows.map((row) => dot(row, coefficients));
    const isDip = (siemens: number, k: number) =>
      siemens < 0 && !(conductances[k - 1] <= siemens || conductances[k + 1] < siemens);
    const dips = [...rows.keys()].filter((k) => isDip(conductances[k], k));
    if (dips.length === 0) break;
    for (const k of dips) {
      bounds.push({
        gradient: system.toOrthogonal(rows[k]),
        least: -dot(rows[k], fitted) - OVERSHOOT * conductances[k],
      });
    }
    coefficients = system.fromOrthogonal(shortestWithin(bounds)).map((change, k) => fitted[k] + change);
  }
  // Whatever is left goes into the constant term, which is always enough.
  const shortfall = Math.max(0, ...rows.map((row) => -dot(row, coefficients)));
  const last = coefficients.length - 1;
  return withError(
    { poles: fit.poles, coefficients: [coefficients.with(last, coefficients[last] + shortfall)] },
    samples,
  );
}
