import { quoted } from '../engine/errors';
import type { Doubt } from './driver';

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/;
const WORDS = new Map([
  ['true', 1],
  ['on', 1],
  ['closed', 1],
  ['false', 0],
  ['off', 0],
  ['open', 0],
]);

const bad = (reason: string): Doubt => ({ quality: 'bad', reason });

/** The number in a value that a device sent, or why there is none. Empty text and null are never zero. */
export function rawNumber(value: unknown): number | Doubt {
  if (typeof value === 'number') return value;
  if (typeof value === 'boolean') return Number(value);
  if (value === null || value === undefined) return bad('the device sent no value');
  if (typeof value !== 'string') return bad('the device sent a list or a structure, not a number');
  const text = value.trim().toLowerCase();
  return DECIMAL.test(text) ? Number(text) : (WORDS.get(text) ?? bad(`the device sent ${quoted(value)}, not a number`));
}
