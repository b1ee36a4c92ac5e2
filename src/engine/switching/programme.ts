// When each switch operates.
import { PHASES } from '../fault/components';
import { RADIANS_PER_DEGREE } from '../linear/complex';
import type { FaultKind, SwitchingOptions } from './options';

export const CREST_DEG = 90;
/** A pole's scatter is cut off at this many standard deviations. */
export const MOST_DEVIATIONS = 3;

/** One choice of instants: the point on the wave that is aimed at, and how long after it each pole closes. */
export interface Shot {
  angleDeg: number;
  delaysS: number[];
}

/** By pole; null for one that does not operate. */
export type Instants = (number | null)[];

export interface Programme {
  faultS?: number;
  /** When the fault's arc may go out. */
  extinctionS?: number;
  opensS?: Instants;
  /** When the poles make, through the closing resistors if there are any. */
  closesS?: Instants;
  endS: number;
}

export const faultKindOf = ({ operation, faultKind }: SwitchingOptions): FaultKind | undefined =>
  faultKind ?? (operation === 'fault' ? 'phase-to-earth' : undefined);

/** `wave` is phase a's voltage, cos(omega·t + radians). Points on it count from its rising zero. */
export function programmeOf(
  options: SwitchingOptions,
  shot: Shot,
  wave: { omega: number; radians: number },
): Programme {
  const { operation, clearingS, deadTimeS, durationS, singlePole, resistorOhm, insertionS, runs, scatterS } = options;
  const periodS = (2 * Math.PI) / wave.omega;
  const next = (angleDeg: number, afterS: number) => {
    const firstS = ((angleDeg - CREST_DEG) * RADIANS_PER_DEGREE - wave.radians) / wave.omega;
    return firstS + periodS * Math.ceil((afterS - firstS) / periodS);
  };
  const poles = (instant: (pole: number) => number) => PHASES.map((k) => (singlePole && k > 0 ? null : instant(k)));
  const closing = (afterS: number) => {
    const aimS = next(shot.angleDeg, afterS + (runs > 1 ? MOST_DEVIATIONS * scatterS : 0));
    const lastS = aimS + Math.max(...shot.delaysS) + (resistorOhm ? insertionS : 0);
    return { closesS: poles((k) => aimS + shot.delaysS[k]), endS: lastS + durationS };
  };

  const leadS = periodS / 4;
  if (operation === 'energise') return closing(leadS);
  const faultS = faultKindOf(options) && next(operation === 'fault' ? shot.angleDeg : CREST_DEG, leadS);
  const tripS = faultS === undefined ? leadS : faultS + clearingS;
  const tripping = { faultS, opensS: poles(() => tripS) };
  if (operation === 'fault') return { ...tripping, endS: tripS + durationS };
  return { ...tripping, extinctionS: tripS + deadTimeS / 2, ...closing(tripS + deadTimeS) };
}
