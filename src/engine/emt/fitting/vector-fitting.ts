// Vector fitting (Gustavsen and Semlyen, 1999): fit σ·f and σ on the same poles; the zeros of σ are better poles.
import { Complex } from '../../linear/complex';
import { LeastSquares } from '../algebra/least-squares';
import {
  type Fit,
  type Samples,
  basisAt,
  basisColumns,
  columnOf,
  firstCloseFit,
  fitResidues,
  logSpaced,
  orderOf,
  realisationOf,
  withError,
} from './rational';

export interface VectorFitOptions {
  errorPct: number;
  mostPoles: number;
  iterations: number;
  /** The least damping ratio of a pole. */
  stabilityMargin: number;
  flipUnstable: boolean;
}

const MOST_ROOT_SWEEPS = 200;
/** Poles stay within this factor of the band: further out, the samples say nothing of them. */
const REACH = 20;

/** The zeros of 1 + Σ r/(s − p), all at once by Aberth's iteration. */
function zerosOf(poles: Complex[], residues: Complex[]): Complex[] {
  const zeros = poles.map((pole, k) => pole.times(Complex.polar(1.05, 0.1 + 0.01 * k)));
  const correctionOf = (zero: Complex, index: number) => {
    let [value, slope, pull] = [Complex.ONE, Complex.ZERO, Complex.ZERO];
    poles.forEach((pole, k) => {
      const near = zero.minus(pole).inverse();
      const term = residues[k].times(near);
      value = value.plus(term);
      slope = slope.minus(term.times(near));
      pull = pull.plus(k === index ? near : near.minus(zero.minus(zeros[k]).inverse()));
    });
    return value.over(slope.plus(value.times(pull)));
  };
  let moving = [...zeros.keys()];
  for (let sweep = 0; sweep < MOST_ROOT_SWEEPS && moving.length > 0; sweep++) {
    moving = moving.filter((k) => {
      const correction = correctionOf(zeros[k], k);
      if (Number.isFinite(correction.abs)) zeros[k] = zeros[k].minus(correction);
      return correction.abs > 1e-11 * zeros[k].abs;
    });
  }
  return zeros;
}

/** The coefficients of σ − 1, with each response's own coefficients eliminated. */
function fitWeighting(poles: Complex[], samples: Samples): number[] {
  const { omegas, responses, weights } = samples;
  const own = new LeastSquares(basisColumns(poles, samples));
  const bases = omegas.map((omega) => basisAt(poles, omega));
  const stacked = (term: number, sign: number) => {
    const parts = responses.map((response) =>
      own.remainder(columnOf(weights, (k) => bases[k][term].times(response[k]).scaled(sign))),
    );
    const column = new Float64Array(parts.length * parts[0].length);
    parts.forEach((part, k) => column.set(part, k * part.length));
    return column;
  };
  const order = orderOf(poles);
  return new LeastSquares(Array.from({ length: order }, (_, term) => stacked(term, -1))).solve(stacked(order, 1));
}

function relocate(poles: Complex[], samples: Samples, options: VectorFitOptions): Complex[] {
  const { residues } = realisationOf(poles, fitWeighting(poles, samples));
  const both = (values: Complex[], share: number) =>
    values.flatMap((value, k) =>
      poles[k].im === 0 ? [value] : [value.scaled(share), value.scaled(share).conjugate()],
    );
  const [low, high] = [samples.omegas[0] / REACH, Math.max(...samples.omegas) * REACH];
  return zerosOf(both(poles, 1), both(residues, 0.5)).flatMap((zero) => {
    const im = Math.abs(zero.im) < 1e-6 * zero.abs ? 0 : zero.im;
    if (im < 0 || (zero.re > 1e-6 * zero.abs && !options.flipUnstable)) return [];
    const stable = new Complex(-Math.max(Math.abs(zero.re), options.stabilityMargin * im), im);
    return [stable.scaled(Math.min(high, Math.max(low, stable.abs)) / stable.abs)];
  });
}

/** The best of the iterations from real poles spread over the band. */
export function vectorFit(samples: Samples, order: number, options: VectorFitOptions): Fit {
  let poles = logSpaced(samples.omegas[0], Math.max(...samples.omegas), order).map((omega) => new Complex(-omega, 0));
  let best = withError(fitResidues(poles, samples), samples);
  for (let iteration = 0; iteration < options.iterations && order > 0; iteration++) {
    poles = relocate(poles, samples, options);
    if (poles.length === 0) break;
    const fit = withError(fitResidues(poles, samples), samples);
    if (fit.errorPct < best.errorPct) best = fit;
  }
  return best;
}

/** Raises the order until the error or the number of poles reaches its limit. */
export function fitToTarget(samples: Samples, options: VectorFitOptions): Fit {
  function* rising() {
    for (let order = samples.hasConstant ? 0 : 2; order < options.mostPoles; order += order < 4 ? 2 : 4) {
      yield vectorFit(samples, order, options);
    }
    yield vectorFit(samples, options.mostPoles, options);
  }
  return firstCloseFit(rising(), options.errorPct);
}
