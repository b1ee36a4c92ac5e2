import type { Meter } from './meters';

/** What an estimate makes of one meter. */
export interface Reading {
  readonly meter: Meter;
  readonly use: 'used' | 'critical' | 'rejected' | 'unused';
  /** The value less its estimate, in the meter's unit. */
  readonly residual: number;
  /** The residual in its own standard deviations. */
  readonly normalised: number;
  /** The share of an error that shows in the residual. They sum to the degrees of freedom. */
  readonly redundancy: number;
  /** How far it is from the state that the estimate started at, in σ. */
  readonly surprise: number;
  /** Of a rejected meter: others that might be the wrong one instead. */
  readonly lookalikes?: readonly Meter[];
}

export const isRejected = ({ use }: Reading): boolean => use === 'rejected';

export function unusedReading(meter: Meter, surprise = 0): Reading {
  return { meter, use: 'unused', residual: 0, normalised: 0, redundancy: 0, surprise, lookalikes: undefined };
}

/** Of a meter on something open or dead, which should read 0. */
export function idleReading(meter: Meter, threshold: number): Reading {
  const { value, sigma } = meter.measurement;
  const use = Math.abs(value) > threshold * sigma ? 'rejected' : 'used';
  return { meter, use, residual: value, normalised: value / sigma, redundancy: 1, surprise: 0, lookalikes: undefined };
}
