// The damping of the main swing: the damped sinusoid that best fits the speed of the machine that swings most.
import type { Curves } from './recorder';
import type { Damping } from './result';

const SAMPLE_S = 0.04;
/** The first moments after an event belong to the fast, well-damped modes. */
const SETTLING_S = 0.5;
const LONGEST_FIT_S = 30;
const [LOWEST_HZ, HIGHEST_HZ] = [0.1, 3];
/** In per unit of speed; a smaller swing is rounding. */
const LEAST_SWING = 1e-7;

const dot = (a: readonly number[], b: readonly number[]) => a.reduce((sum, value, k) => sum + value * b[k], 0);

function resample(timeS: readonly number[], values: readonly number[], instants: readonly number[]): number[] {
  let after = 1;
  return instants.map((instant) => {
    while (after < timeS.length - 1 && timeS[after] <= instant) after++;
    const share = (instant - timeS[after - 1]) / (timeS[after] - timeS[after - 1]);
    return values[after - 1] + share * (values[after] - values[after - 1]);
  });
}

/** The energy of the signal that a·e^(σt)·cos(ωt + φ) can explain, by least squares in a and φ. */
function explained(signal: readonly number[], sigma: number, omega: number): number {
  const turnRe = Math.exp(sigma * SAMPLE_S) * Math.cos(omega * SAMPLE_S);
  const turnIm = Math.exp(sigma * SAMPLE_S) * Math.sin(omega * SAMPLE_S);
  let [c, s] = [1, 0];
  let [cc, cs, ss, yc, ys] = [0, 0, 0, 0, 0];
  for (const y of signal) {
    cc += c * c;
    cs += c * s;
    ss += s * s;
    yc += y * c;
    ys += y * s;
    const next = c * turnRe - s * turnIm;
    s = c * turnIm + s * turnRe;
    c = next;
  }
  return (ss * yc * yc - 2 * cs * yc * ys + cc * ys * ys) / (cc * ss - cs * cs);
}

/** A scan over the frequencies, and then a compass search. */
function bestMode(signal: readonly number[]) {
  const gap = 1 / (signal.length * SAMPLE_S);
  let best = { sigma: 0, omega: 0, energy: -Infinity };
  const improves = (sigma: number, omega: number) => {
    const energy = explained(signal, sigma, omega);
    if (!(energy > best.energy) || omega < Math.PI * LOWEST_HZ) return false;
    best = { sigma, omega, energy };
    return true;
  };
  for (let omega = 2 * Math.PI * LOWEST_HZ; omega <= 2 * Math.PI * HIGHEST_HZ; omega += gap) {
    for (const sigma of [-1, -0.3, 0, 0.3]) improves(sigma, omega);
  }
  for (let stride = gap, moves = 0; stride > 1e-6 && moves < 500; moves++) {
    const { sigma, omega } = best;
    const hasMoved = [stride, -stride].some((move) => improves(sigma + move, omega) || improves(sigma, omega + move));
    if (!hasMoved) stride /= 2;
  }
  return best;
}

/** Among the machines of the main island. Nothing, unless the curves hold a swing and a half. */
export function mainSwing(
  { timeS, frequencyHz, machines }: Curves,
  nominalHz: number,
  mainIsland: ReadonlySet<string>,
  lastEventS: number,
): Damping | undefined {
  const fromS = lastEventS + SETTLING_S;
  const spanS = Math.min((timeS.at(-1) ?? 0) - fromS, LONGEST_FIT_S);
  if (spanS < 1) return undefined;
  const instants = Array.from({ length: Math.floor(spanS / SAMPLE_S) }, (_, k) => fromS + k * SAMPLE_S);
  const centre = resample(timeS, frequencyHz, instants);
  const swings = machines
    .filter(({ id }) => mainIsland.has(id))
    .map(({ id, speedPu }) => {
      const signal = resample(timeS, speedPu, instants).map((speed, k) => speed - centre[k] / nominalHz);
      return { id, signal, energy: dot(signal, signal) };
    })
    .filter(({ signal }) => signal.some((value) => Math.abs(value) > LEAST_SWING));
  if (swings.length === 0) return undefined;

  const { id, signal } = swings.reduce((most, swing) => (swing.energy > most.energy ? swing : most));
  const { sigma, omega, energy } = bestMode(signal);
  if (omega * spanS < 3 * Math.PI) return undefined;
  return {
    machine: id,
    frequencyHz: omega / (2 * Math.PI),
    ratioPct: (-100 * sigma) / Math.hypot(sigma, omega),
    fitPct: (100 * energy) / dot(signal, signal),
  };
}
