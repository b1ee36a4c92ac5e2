// How the loads move by themselves: along the day's curve, and each with a small swing of its own.
import { xoroshiro128plus } from 'pure-rand';

import type { Network } from '../../network/network';
import type { SimulatorOptions } from '../options';

const DRIFT_PERIOD_S = 1200;
const WANDER_PERIOD_S = { least: 120, most: 600 };
const LEAST_FACTOR = 1e-6;

function curveAt(curve: readonly number[], hour: number): number {
  const position = ((hour % 24) / 24) * curve.length;
  const k = Math.floor(position);
  return Math.max(LEAST_FACTOR, curve[k] + (position - k) * (curve[(k + 1) % curve.length] - curve[k]));
}

/** The multiple of the stored loads that they all have in common. */
export function commonLevel({ loadCurve }: Network, options: SimulatorOptions, timeS: number): number {
  const { startHour, loadsAsStored, loads } = options;
  if (!loadCurve || startHour === undefined) {
    return 1 + (loads.driftPct / 100) * Math.sin((2 * Math.PI * timeS) / DRIFT_PERIOD_S);
  }
  return curveAt(loadCurve, startHour + timeS / 3600) / (loadsAsStored ? curveAt(loadCurve, startHour) : 1);
}

/** For each load, a signed rate in rad/s. */
export function wanderRates({ loads }: Network, seed: number): number[] {
  const random = xoroshiro128plus(seed);
  random.unsafeJump?.();
  const uniform = () => (random.unsafeNext() >>> 0) / 2 ** 32;
  const { least, most } = WANDER_PERIOD_S;
  return loads.map(() => ((uniform() < 0.5 ? -2 : 2) * Math.PI) / (least + uniform() * (most - least)));
}
