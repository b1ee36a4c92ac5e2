// The magnetising current of a core, without hysteresis. The flux φ(θ) = Re Σ Vn/(jn)·e^(jnθ) is sampled over a
// cycle; the current's harmonics are those of i(φ), and their slopes come from the harmonics of di/dφ.
import { InputError } from '../errors';
import { Complex } from '../linear/complex';
import { indices } from '../lines/matrix';
import type { NonlinearBranch } from '../three-phase/model';
import type { Port } from '../three-phase/ports';
import type { Saturation } from '../three-phase/schema';

const SAMPLES = 1024;
const COSINES = Float64Array.from({ length: SAMPLES }, (_, k) => Math.cos((2 * Math.PI * k) / SAMPLES));
const SINES = Float64Array.from({ length: SAMPLES }, (_, k) => Math.sin((2 * Math.PI * k) / SAMPLES));
const RISE_CHECKS = 200;

/** The current at a flux from zero to the last point, and its slope there. */
type Curve = (flux: number) => [current: number, slope: number];

function straightLines(fluxes: number[], currents: number[]): Curve {
  return (flux) => {
    const k = Math.max(
      1,
      fluxes.findIndex((knee) => flux <= knee),
    );
    const slope = (currents[k] - currents[k - 1]) / (fluxes[k] - fluxes[k - 1]);
    return [currents[k] + slope * (flux - fluxes[k]), slope];
  };
}

/** Through all the points, by Newton's divided differences. */
function polynomial(fluxes: number[], currents: number[]): Curve {
  const differences = [...currents];
  for (let span = 1; span < fluxes.length; span++) {
    for (let k = fluxes.length - 1; k >= span; k--) {
      differences[k] = (differences[k] - differences[k - 1]) / (fluxes[k] - fluxes[k - span]);
    }
  }
  return (flux) => {
    let [current, slope] = [0, 0];
    for (let k = fluxes.length - 1; k >= 0; k--) {
      [current, slope] = [current * (flux - fluxes[k]) + differences[k], slope * (flux - fluxes[k]) + current];
    }
    return [current, slope];
  };
}

/** For any flux: the curve is odd, and goes on straight beyond its last point. */
function magnetisingCurve({ points, interpolation }: Saturation): Curve {
  const [fluxes, currents] = [
    [0, ...points.map(({ fluxPu }) => fluxPu)],
    [0, ...points.map(({ currentPu }) => currentPu)],
  ];
  if (points.some((_, k) => fluxes[k + 1] <= fluxes[k] || currents[k + 1] <= currents[k])) {
    throw new InputError('the saturation points must rise in both flux and current.');
  }
  const curve = (interpolation === 'linear' ? straightLines : polynomial)(fluxes, currents);
  const last = fluxes[points.length];
  if (indices(RISE_CHECKS + 1).some((k) => curve(last * (k / RISE_CHECKS))[1] < 0)) {
    throw new InputError('the polynomial through the saturation points falls between them. Use linear interpolation.');
  }
  return (flux) => {
    const within = Math.min(Math.abs(flux), last);
    const [current, slope] = curve(within);
    return [Math.sign(flux) * (current + slope * (Math.abs(flux) - within)), slope];
  };
}

/** (1/2π) ∫ f·e^(−jkθ) dθ */
function coefficient(samples: readonly number[], k: number): Complex {
  let [re, im] = [0, 0];
  for (let at = 0; at < SAMPLES; at++) {
    re += samples[at] * COSINES[(k * at) % SAMPLES];
    im -= samples[at] * SINES[(k * at) % SAMPLES];
  }
  return new Complex(re / SAMPLES, im / SAMPLES);
}

/** `rating` turns the curve's currents into per unit of the circuit's base. */
export function saturatedCore(port: Port, saturation: Saturation, rating: number): NonlinearBranch {
  const curve = magnetisingCurve(saturation);
  return {
    port,
    isAsymmetric: false,
    equivalent: (order) => new Complex(0, (-rating * curve(0)[1]) / order),
    respond(voltages, orders) {
      const fluxAt = (at: number) =>
        orders.reduce((flux, n, k) => {
          const angle = (n * at) % SAMPLES;
          return flux + (voltages[k].re * SINES[angle] + voltages[k].im * COSINES[angle]) / n;
        }, 0);
      const cycle = indices(SAMPLES).map((at) => curve(fluxAt(at)));
      const [currents, slopes] = [0, 1].map((part) => cycle.map((point) => rating * point[part]));
      const series = indices(2 * Math.max(...orders) + 1).map((k) => coefficient(slopes, k));
      const term = (k: number) => (k < 0 ? series[-k].conjugate() : series[k]);
      return {
        currents: orders.map((order) => coefficient(currents, order).scaled(2)),
        slope(row, column) {
          const [h, n] = [orders[row], orders[column]];
          return {
            direct: term(h - n).times(new Complex(0, -1 / n)),
            conjugate: term(h + n).times(new Complex(0, 1 / n)),
          };
        },
      };
    },
  };
}
