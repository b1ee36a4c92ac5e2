// Messages that hold a bare value or a JSON document.
import { quoted } from '../../engine/errors';
import type { Doubt, Receiver } from '../driver';
import type { MqttSettings } from '../link-settings';
import { rawNumber } from '../raw-number';
import type { JsonPath } from './address';

export interface Listener {
  channel: number;
  path: JsonPath;
}

type Fields = Pick<MqttSettings, 'timeField' | 'qualityField'>;
type Container = Record<string | number, unknown>;

const NOT_JSON: Doubt = { quality: 'bad', reason: 'the payload is not JSON' };
const OF_UNKNOWN_AGE: Doubt = { quality: 'stale', reason: 'a retained message of unknown age' };
const GOOD = new Set(['good', 'ok', 'valid', 'true', '192']);
const DOUBTFUL = /^(uncertain|suspect|questionable)/;
const ZONED_TIME = /^\d{4}-\d\d-\d\d[T ].*(Z|[+-]\d\d:?\d\d)$/i;
/** As seconds this is the year 5138, and as milliseconds 1973. */
const SECONDS_BELOW = 1e11;

/** From seconds, milli-, micro- or nanoseconds since 1970, or from ISO 8601. A time with no zone is no time. */
function millisecondsOf(time: unknown): number | undefined {
  if (typeof time === 'string' && ZONED_TIME.test(time)) return Date.parse(time) || undefined;
  let seconds = typeof time === 'number' || typeof time === 'string' ? Number(time) : NaN;
  if (!(seconds > 0 && seconds < Infinity)) return undefined;
  while (seconds >= SECONDS_BELOW) seconds /= 1000;
  return Math.round(seconds * 1000);
}

function doubtOf(quality: unknown): Doubt | undefined {
  if (quality === undefined) return undefined;
  const word = (typeof quality === 'string' ? quality : JSON.stringify(quality)).toLowerCase();
  if (GOOD.has(word)) return undefined;
  const reason = `the device gives quality ${quoted(word)}`;
  return { quality: word === 'stale' ? 'stale' : DOUBTFUL.test(word) ? 'suspect' : 'bad', reason };
}

const fieldOf = (node: unknown, key: string | number): unknown =>
  typeof node === 'object' && node !== null && Object.hasOwn(node, key) ? (node as Container)[key] : undefined;

/** The value at a path, with the nearest time and quality on the way to it. */
function follow(document: unknown, path: JsonPath, { timeField, qualityField }: Fields) {
  let value = document;
  let time: unknown;
  let quality: unknown;
  for (const step of path) {
    time = fieldOf(value, timeField) ?? time;
    quality = fieldOf(value, qualityField) ?? quality;
    value = fieldOf(value, step);
  }
  return { value, time, quality };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A document need not hold every point of its topic: one that is left out just gets no news. */
export function readPlainMessage(
  text: string,
  isRetained: boolean,
  listeners: readonly Listener[],
  fields: Fields,
  receiver: Receiver,
): void {
  // An empty payload only clears a retained message.
  if (text === '') return;
  const document = parseJson(text.replace(/^\uFEFF/, ''));
  for (const { channel, path } of listeners) {
    if (document === undefined && path.length > 0) {
      receiver.failure(channel, NOT_JSON);
      continue;
    }
    const { value, time, quality } = follow(document === undefined ? text : document, path, fields);
    if (value === undefined) continue;
    const raw = rawNumber(value);
    const sourceTime = millisecondsOf(time);
    const isOfUnknownAge = isRetained && (sourceTime === undefined || sourceTime > Date.now());
    if (typeof raw !== 'number') receiver.failure(channel, raw);
    else receiver.reading(channel, raw, sourceTime, isOfUnknownAge ? OF_UNKNOWN_AGE : doubtOf(quality));
  }
}

/** The payload that puts a value at a path. */
export function plainPayload(path: JsonPath, raw: number): string {
  return JSON.stringify(path.reduceRight<unknown>((inner, step) => ({ [step]: inner }), raw));
}
