// Follows the PV curve up to its nose, and some way back.
import type { Progress } from '../study';
import type { Continuation, Tangent } from './continuation';

const MOST_STEPS = 400;
/** The nose is found to this share of the base power. */
const RESOLUTION = 1e-5;
/** Past this multiple of the base power, the margin is of no more interest. */
const FURTHEST = 1000;
const LOWER_SIDE_POINTS = 8;

export interface CurvePoint {
  transfer: number;
  vm: Float64Array;
  /** The buses of the plants that are on a reactive limit. */
  limited: Set<number>;
}

export interface Curve {
  upper: CurvePoint[];
  lower: CurvePoint[];
  /** At the last point of `upper`. */
  tangent?: Tangent;
  hasNose: boolean;
}

function pointOf({ equations, transfer }: Continuation): CurvePoint {
  const limited = equations.plants.map(({ bus }) => bus).filter((bus) => !equations.holdsMagnitude(bus));
  return { transfer, vm: equations.vm.slice(), limited: new Set(limited) };
}

/** One step that stays on the upper side: the tangent where it ends. Otherwise it is taken back. */
function climb(continuation: Continuation, tangent: Tangent, share: number): Tangent | undefined {
  const goBack = continuation.checkpoint();
  const from = continuation.transfer;
  const isRising = continuation.advance(tangent, share) && continuation.transfer > from;
  const arrival = isRising ? continuation.tangent(tangent) : undefined;
  const next = arrival && arrival.transfer > 0 && continuation.regulate() ? continuation.tangent() : undefined;
  if (!next) goBack();
  return next;
}

function lowerSide(continuation: Continuation, nose: Tangent): CurvePoint[] {
  const points: CurvePoint[] = [];
  for (let tangent: Tangent | undefined = nose; tangent && points.length < LOWER_SIDE_POINTS;) {
    const from = continuation.transfer;
    if (!continuation.advance(tangent, 1) || continuation.transfer > from || continuation.transfer < 0) break;
    points.push(pointOf(continuation));
    tangent = continuation.tangent(tangent);
  }
  return points;
}

/** A step that fails or passes the nose is halved, until what it could still gain is within the resolution. */
export function traceCurve(continuation: Continuation, basePu: number, progress?: Progress): Curve {
  const upper = [pointOf(continuation)];
  let tangent = continuation.tangent();
  for (let step = 0, share = 1, successes = 0; tangent; step++) {
    progress?.(step, MOST_STEPS);
    if (step === MOST_STEPS || continuation.transfer > FURTHEST * basePu) {
      return { upper, lower: [], tangent, hasNose: false };
    }
    const next = climb(continuation, tangent, share);
    if (next) {
      tangent = next;
      upper.push(pointOf(continuation));
      if (++successes >= 2) share = Math.min(1, 2 * share);
    } else if (tangent.transfer * share < RESOLUTION * basePu) {
      return { upper, lower: lowerSide(continuation, tangent), tangent, hasNose: true };
    } else {
      [share, successes] = [share / 2, 0];
    }
  }
  return { upper, lower: [], hasNose: true };
}
