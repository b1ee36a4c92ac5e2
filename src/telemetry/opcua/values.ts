// Between OPC UA's data values and plain numbers.
import { DataType, type DataValue, type StatusCode, Variant, VariantArrayType } from 'node-opcua';

import type { Doubt, Receiver } from '../driver';
import { rawNumber } from '../raw-number';

/** The top two bits of a status code: 0 good, 1 uncertain, 2 bad. */
const severityOf = (status: StatusCode) => status.value >>> 30;
/** The server has lost its own source. */
const SOURCE_LOST = /Communication|LastUsableValue|NotConnected|WaitingForInitialData/;

export function doubtOf(status: StatusCode): Doubt | undefined {
  const severity = severityOf(status);
  if (severity === 0) return undefined;
  const quality = SOURCE_LOST.test(status.name) ? 'stale' : severity === 1 ? 'suspect' : 'bad';
  return { quality, reason: `the server says ${status.name}` };
}

function numberIn({ dataType, arrayType, value }: Variant): number | Doubt {
  const isLong = arrayType === VariantArrayType.Scalar && (dataType === DataType.Int64 || dataType === DataType.UInt64);
  if (!isLong) return rawNumber(value);
  const [high, low] = value as [number, number];
  return (dataType === DataType.Int64 ? high | 0 : high) * 2 ** 32 + low;
}

export function passOn({ value, statusCode, sourceTimestamp }: DataValue, channel: number, receiver: Receiver): void {
  const doubt = doubtOf(statusCode);
  const raw = doubt && severityOf(statusCode) > 1 ? doubt : numberIn(value);
  // A time that was never set is the year 1601.
  const time = sourceTimestamp?.getTime() ?? 0;
  if (typeof raw === 'number') receiver.reading(channel, raw, time > 0 ? time : undefined, doubt);
  else receiver.failure(channel, doubt ?? raw);
}

const INTEGERS = new Map<DataType, [least: number, limit: number]>([
  [DataType.SByte, [-(2 ** 7), 2 ** 7]],
  [DataType.Byte, [0, 2 ** 8]],
  [DataType.Int16, [-(2 ** 15), 2 ** 15]],
  [DataType.UInt16, [0, 2 ** 16]],
  [DataType.Int32, [-(2 ** 31), 2 ** 31]],
  [DataType.UInt32, [0, 2 ** 32]],
  [DataType.Int64, [-(2 ** 53), 2 ** 53]],
  [DataType.UInt64, [0, 2 ** 53]],
]);

/** A server takes only the node's own type. */
export function variantOf(raw: number, dataType: DataType): Variant {
  const scalar = (value: unknown) => new Variant({ dataType, arrayType: VariantArrayType.Scalar, value });
  if (dataType === DataType.Boolean) return scalar(raw !== 0);
  if (dataType === DataType.Float || dataType === DataType.Double) return scalar(raw);
  const range = INTEGERS.get(dataType);
  if (!range) throw new Error(`the node holds a ${DataType[dataType]}, not a number`);
  const whole = Math.round(raw);
  if (whole < range[0] || whole >= range[1]) throw new RangeError(`${raw} does not fit in ${DataType[dataType]}`);
  const isLong = dataType === DataType.Int64 || dataType === DataType.UInt64;
  return scalar(isLong ? [Math.floor(whole / 2 ** 32) >>> 0, whole >>> 0] : whole);
}
