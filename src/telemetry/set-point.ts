import { InputError, quoted } from '../engine/errors';
import type { Point } from './point';

/** What to put on the wire for a set point, if the point allows it. */
export function rawSetPoint(point: Point, value: number): number {
  const { id, quantity, writable, min, max, scale, offset, sign } = point;
  const refuse = (why: string) => new InputError(`set point ${quoted(id)} ${why}.`);
  if (!writable) throw refuse('is not marked writable in the point list');
  if (quantity === 'set-status') {
    if (value !== 0 && value !== 1) throw refuse(`takes 1 to close or 0 to open, not ${value}`);
    return sign > 0 ? value : 1 - value;
  }
  if (min === undefined || max === undefined) throw refuse('has no bounds');
  if (!(value >= min && value <= max)) throw refuse(`must lie between ${min} and ${max}, not ${value}`);
  if (quantity === 'set-tap' && !Number.isInteger(value)) throw refuse(`takes a whole position, not ${value}`);
  return (sign * value - offset) / scale + 0;
}
