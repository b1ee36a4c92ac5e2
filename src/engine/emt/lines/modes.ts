// A line's modes over a band of frequencies.
import { Complex } from '../../linear/complex';
import type { PerKilometre } from '../../lines';
import { type Matrix, applied, inverse, squareRoot } from '../../lines/matrix';
import { range } from '../algebra/matrix';

/** One mode at one frequency. Its currents in the phases are `vector`, and its voltage is vector·v. */
export interface Mode {
  vector: Complex[];
  /** The row of the inverse transformation: the mode's current is share·i. */
  share: Complex[];
  /** γ·l */
  propagation: Complex;
  /** 1/Zc */
  admittance: Complex;
}

const MOST_SWEEPS = 30;
/** Of the square of a coupling, against the two modes' own terms. */
const UNCOUPLED = 1e-22;
const EIGHTH_TURN = Complex.polar(1, Math.PI / 4);

const inner = (a: Complex[], b: Complex[]) => applied([a], b)[0];

/** The root in the first quadrant, with the branch cut well away from it. */
const waveRoot = (square: Complex) => squareRoot(new Complex(square.im, -square.re)).times(EIGHTH_TURN);

/** The generalised Jacobi step: mixes two vectors, as little as will uncouple them in both matrices. */
function uncouple(pencil: Matrix[], vectors: Complex[][], p: number, q: number): boolean {
  const [k, m] = pencil.map((matrix) => {
    const image = applied(matrix, vectors[q]);
    return {
      pp: inner(vectors[p], applied(matrix, vectors[p])),
      pq: inner(vectors[p], image),
      qq: inner(vectors[q], image),
    };
  });
  if ([k, m].every(({ pp, pq, qq }) => pq.absSquared <= UNCOUPLED * pp.abs * qq.abs)) return false;
  const first = k.pp.times(m.pq).minus(m.pp.times(k.pq));
  const second = k.qq.times(m.pq).minus(m.qq.times(k.pq));
  const half = k.pp.times(m.qq).minus(k.qq.times(m.pp)).scaled(0.5);
  const root = squareRoot(half.times(half).plus(first.times(second)));
  const larger = half.plus(root).abs >= half.minus(root).abs ? half.plus(root) : half.minus(root);
  // Two modes with one γ can be any pair that is uncoupled.
  const isRepeated = larger.abs <= 1e-12 * k.pp.abs * m.qq.abs;
  const intoQ = isRepeated ? k.pq.over(k.pp).scaled(-1) : second.over(larger);
  const intoP = isRepeated ? Complex.ZERO : first.over(larger).scaled(-1);
  const mixed = (own: Complex[], other: Complex[], by: Complex) =>
    own.map((entry, j) => entry.plus(other[j].times(by)));
  [vectors[p], vectors[q]] = [mixed(vectors[p], vectors[q], intoP), mixed(vectors[q], vectors[p], intoQ)];
  return true;
}

function diagonalise(pencil: Matrix[], vectors: Complex[][]): void {
  const pairs = range(vectors.length).flatMap((q) => range(q).map((p) => [p, q]));
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    if (pairs.filter(([p, q]) => uncouple(pencil, vectors, p, q)).length === 0) return;
  }
}

function modeOf(vector: Complex[], [z, potential]: Matrix[], lengthKm: number): Mode {
  const drops = applied(z, vector);
  const impedance = inner(vector, drops);
  const gamma = waveRoot(impedance.over(inner(vector, applied(potential, vector))));
  return {
    vector,
    share: drops.map((drop) => drop.over(impedance)),
    propagation: gamma.scaled(lengthKm),
    admittance: gamma.over(impedance),
  };
}

/**
 * Each mode at each of the rising frequencies. The real vectors are either kept throughout, or are the start from
 * which the exact ones are followed down from the top of the band, so that no two modes change places.
 */
export function sweepModes(
  band: PerKilometre[],
  lengthKm: number,
  realVectors: number[][],
  kind: 'real' | 'exact',
): Mode[][] {
  const vectors = realVectors.map((vector) => vector.map((entry) => new Complex(entry, 0)));
  const falling = band.toReversed().map(({ z, y }) => {
    const pencil = [z, inverse(y) ?? y];
    if (kind === 'exact') diagonalise(pencil, vectors);
    return vectors.map((vector) => modeOf(vector, pencil, lengthKm));
  });
  return vectors.map((_, mode) => falling.map((modes) => modes[mode]).reverse());
}

/** exp(−γl), with a delay taken out. */
export const attenuationOf = ({ propagation }: Mode, omega: number, delayS: number): Complex =>
  Complex.polar(Math.exp(-propagation.re), omega * delayS - propagation.im);

/** Where a wave has fallen by this many nepers, its delay no longer matters. */
const FADED = 3;

/**
 * At the highest frequency that gets through: the phase delay, and what is left of it without the lag that goes with
 * the loss. A loss that grows as ωⁿ has a minimum phase of tan(nπ/2) times itself.
 */
export function delaysOf(mode: Mode[], omegas: number[]): { omega: number; phaseS: number; frontS: number } {
  const k = Math.max(
    1,
    mode.findLastIndex(({ propagation }) => propagation.re < FADED),
  );
  const { re: loss, im: phase } = mode[k].propagation;
  const growth = Math.log(loss / mode[k - 1].propagation.re) / Math.log(omegas[k] / omegas[k - 1]);
  const lag = loss * Math.tan((Math.PI / 2) * Math.min(0.9, Math.max(0, growth || 0)));
  const fastestS = mode[mode.length - 1].propagation.im / omegas[omegas.length - 1];
  return { omega: omegas[k], phaseS: phase / omegas[k], frontS: Math.max(0.9 * fastestS, (phase - lag) / omegas[k]) };
}
