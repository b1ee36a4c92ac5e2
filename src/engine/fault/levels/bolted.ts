// The closed forms of a single bolted fault. Kinds are numbered as in LEVEL_KINDS.
import { Complex } from '../../linear/complex';
import { OFF } from '../../network/topology';
import type { Circuit } from '../circuit/circuit';
import { NEGATIVE, POSITIVE, type Triple, ZERO } from '../components';

export const KINDS = [0, 1, 2, 3];
export const NO_CURRENTS: readonly number[] = KINDS.map(() => 0);
const [THREE_PHASE, PHASE_TO_EARTH, TWO_PHASE] = KINDS;

/** What a fault sees. The zero sequence is an admittance, since it may be open. */
export interface Thevenin {
  positive: Complex;
  negative: Complex;
  earth: Complex;
}

export function theveninAt({ networks }: Circuit, node: number): Thevenin {
  const isEarthed = networks[ZERO].anchorOf[node] === OFF;
  return {
    positive: networks[POSITIVE].impedance(node, node),
    negative: networks[NEGATIVE].impedance(node, node),
    earth: isEarthed ? networks[ZERO].impedance(node, node).inverse() : Complex.ZERO,
  };
}

/** The sequence currents into a fault on phase a, or on phases b and c. */
export function boltedCurrents(kind: number, voltage: Complex, { positive, negative, earth }: Thevenin): Triple {
  if (kind === THREE_PHASE) return [Complex.ZERO, voltage.over(positive), Complex.ZERO];
  if (kind === PHASE_TO_EARTH) {
    // The three networks in series.
    const current = voltage.times(earth).over(positive.plus(negative).times(earth).plus(Complex.ONE));
    return [current, current, current];
  }
  if (kind === TWO_PHASE) {
    const current = voltage.over(positive.plus(negative));
    return [Complex.ZERO, current, current.scaled(-1)];
  }
  // The positive network feeds the other two in parallel.
  const negativeShare = negative.times(earth).plus(Complex.ONE).inverse();
  const current = voltage.over(positive.plus(negative.times(negativeShare)));
  const returning = current.times(negativeShare);
  return [returning.minus(current), current, returning.scaled(-1)];
}
