// Symmetrical components.
import { Complex } from '../linear/complex';

export const [ZERO, POSITIVE, NEGATIVE] = [0, 1, 2];
export const SEQUENCES = [ZERO, POSITIVE, NEGATIVE];
export const PHASES = [0, 1, 2];

/** One value for each sequence, or for each phase. */
export type Triple = readonly Complex[];
export const NOTHING: Triple = [Complex.ZERO, Complex.ZERO, Complex.ZERO];

const HOUR_RADIANS = Math.PI / 6;
const SINE_OF_120 = Math.sqrt(3) / 2;
const ROTATION = [0, -1, 1];

/**
 * An entry of T in Vabc = T·V012. The sequence networks leave out the windings' 30° shifts, so they enter here:
 * at a bus that lags by `clock` hours, the positive sequence turns back and the negative one forward.
 */
export const phaseWeight = (phase: number, sequence: number, clock: number): Complex =>
  Complex.polar(1, ROTATION[sequence] * (4 * phase + clock) * HOUR_RADIANS);

export const sum = (values: readonly Complex[]): Complex =>
  values.reduce((total, value) => total.plus(value), Complex.ZERO);

export const added = (first: Triple, second: Triple): Triple => first.map((value, k) => value.plus(second[k]));
export const negated = (values: Triple): Triple => values.map((value) => value.scaled(-1));

export const toPhases = (sequences: Triple, clock: number): Triple =>
  PHASES.map((phase) => sum(sequences.map((value, sequence) => value.times(phaseWeight(phase, sequence, clock)))));

/** The largest magnitude of the three phases. Phases b and c are X0 − (X1 + X2)/2 ∓ j·sin 120°·(X1 − X2). */
export function largestPhase(zero: Complex, positive: Complex, negative: Complex): number {
  const both = positive.plus(negative);
  const middle = zero.minus(both.scaled(0.5));
  const spread = positive.minus(negative).times(new Complex(0, SINE_OF_120));
  return Math.sqrt(
    Math.max(zero.plus(both).absSquared, middle.minus(spread).absSquared, middle.plus(spread).absSquared),
  );
}

/** Null where the base voltage is unknown. */
export const kiloamperes = (currentPu: number, baseMva: number, baseKv: number): number | null =>
  baseKv > 0 ? (currentPu * baseMva) / (Math.sqrt(3) * baseKv) : null;
