// Sparkplug B payloads with plain values. This uses the library's protobuf classes and not its wrapper, which loses
// the value of a metric that gives no type, as those of data messages should not, and misreads some integers.
import { org } from 'sparkplug-payload/lib/sparkplugPayloadProto';

const { Payload } = org.eclipse.tahu.protobuf;
type WireMetric = org.eclipse.tahu.protobuf.Payload.IMetric;

/** In the order of their codes, from 1. */
const TYPES = [
  'Int8',
  'Int16',
  'Int32',
  'Int64',
  'UInt8',
  'UInt16',
  'UInt32',
  'UInt64',
  'Float',
  'Double',
  'Boolean',
  'String',
  'DateTime',
  'Text',
] as const;
export type MetricType = (typeof TYPES)[number];

/** The values of a metric's `Quality` property. */
export const SPARKPLUG_QUALITY = { bad: 0, good: 192, stale: 500 } as const;
export const REBIRTH_METRIC = 'Node Control/Rebirth';
export const BIRTH_SEQUENCE_METRIC = 'bdSeq';

export interface Metric {
  name?: string;
  alias?: number;
  /** Milliseconds since 1970. */
  timestamp?: number;
  type?: MetricType;
  /** Null also for a data set, a template or an array. Once decoded, read an integer with `numberIn`. */
  value: number | boolean | string | null;
  quality?: number;
  isHistorical?: boolean;
}

export interface SparkplugPayload<Each = Metric> {
  timestamp?: number;
  seq?: number;
  metrics: Each[];
}

export type TypedMetric = Metric & { type: MetricType };

const codeOf = (type: MetricType) => TYPES.indexOf(type) + 1;
const INTEGER = /^(U?)Int(\d+)$/;

function wholeNumber(value: number, type: MetricType, isUnsigned: boolean, bits: number): number {
  const whole = Math.round(value);
  const [least, limit] = isUnsigned ? [0, 2 ** bits] : [-(2 ** (bits - 1)), 2 ** (bits - 1)];
  if (!(whole >= least && whole < limit)) throw new RangeError(`${value} does not fit in ${type}`);
  return whole;
}

function wireValue(type: MetricType, value: Metric['value']): WireMetric {
  if (value === null) return { isNull: true };
  if (type === 'Double') return { doubleValue: Number(value) };
  if (type === 'Float') return { floatValue: Number(value) };
  if (type === 'Boolean') return { booleanValue: Boolean(value) };
  if (type === 'DateTime') return { longValue: Number(value) };
  const integer = INTEGER.exec(type);
  if (!integer) return { stringValue: String(value) };
  const whole = wholeNumber(Number(value), type, integer[1] === 'U', Number(integer[2]));
  return integer[2] === '64' ? { longValue: whole } : { intValue: whole >>> 0 };
}

export function encodeSparkplug({ timestamp, seq, metrics }: SparkplugPayload<TypedMetric>): Buffer {
  const wire = metrics.map(({ type, value, quality, ...rest }): WireMetric => {
    const properties =
      quality === undefined ? null : { keys: ['Quality'], values: [{ type: codeOf('Int32'), intValue: quality }] };
    return { ...rest, datatype: codeOf(type), properties, ...wireValue(type, value) };
  });
  return Buffer.from(Payload.encode({ timestamp, seq, metrics: wire }).finish());
}

/** As a signed number, which keeps a small negative one exact. */
function fromLong(long: unknown): number {
  if (typeof long === 'number') return long;
  const { high, low } = long as { high: number; low: number };
  return (high | 0) * 2 ** 32 + (low >>> 0);
}

/** A field that was not on the wire shows its default through the prototype. */
const sent = <Message extends object>(message: Message, field: keyof Message) => Object.hasOwn(message, field);
const sentLong = <Message extends object>(message: Message, field: keyof Message) =>
  sent(message, field) ? fromLong(message[field]) : undefined;

const SCALARS = ['doubleValue', 'floatValue', 'intValue', 'booleanValue', 'stringValue'] as const;

function valueIn(metric: WireMetric): Metric['value'] {
  if (metric.isNull) return null;
  for (const field of SCALARS) if (sent(metric, field)) return metric[field] ?? null;
  return sentLong(metric, 'longValue') ?? null;
}

function decodeMetric(metric: WireMetric): Metric {
  const { name, datatype, properties, isHistorical } = metric;
  return {
    name: name || undefined,
    alias: sentLong(metric, 'alias'),
    timestamp: sentLong(metric, 'timestamp'),
    type: datatype ? TYPES.at(datatype - 1) : undefined,
    value: valueIn(metric),
    quality: properties?.values?.[properties.keys?.indexOf('Quality') ?? -1]?.intValue ?? undefined,
    isHistorical: isHistorical ?? false,
  };
}

/** Throws on bytes that are not a payload. */
export function decodeSparkplug(bytes: Uint8Array): SparkplugPayload {
  const payload = Payload.decode(bytes);
  return {
    timestamp: sentLong(payload, 'timestamp'),
    seq: sentLong(payload, 'seq'),
    metrics: payload.metrics.map(decodeMetric),
  };
}

/** Integers travel without their sign, which only the type declared at birth can give back. */
export function numberIn(value: number, type: MetricType | undefined): number {
  if (type === 'Int8') return (value << 24) >> 24;
  if (type === 'Int16') return (value << 16) >> 16;
  if (type === 'Int32') return value | 0;
  return type === 'UInt64' && value < 0 ? value + 2 ** 64 : value;
}
