// Numbers in 16-bit registers, in every word and byte order.
import type { BYTE_ORDERS } from '../link-settings';

/**
 * The order on the wire of a 32-bit value's bytes, `a` being the most significant. For other sizes, `cdab` and `dcba`
 * reverse the words, and `badc` and `dcba` swap the bytes within each word.
 */
export type ByteOrder = (typeof BYTE_ORDERS)[number];

interface Codec {
  registers: number;
  read: (view: DataView) => number;
  write: (view: DataView, value: number) => void;
  /** Of an integer: the least value, and the first that is too large. */
  range?: [number, number];
}

const CODECS = {
  int16: { registers: 1, read: (v) => v.getInt16(0), write: (v, x) => v.setInt16(0, x), range: [-(2 ** 15), 2 ** 15] },
  uint16: { registers: 1, read: (v) => v.getUint16(0), write: (v, x) => v.setUint16(0, x), range: [0, 2 ** 16] },
  int32: { registers: 2, read: (v) => v.getInt32(0), write: (v, x) => v.setInt32(0, x), range: [-(2 ** 31), 2 ** 31] },
  uint32: { registers: 2, read: (v) => v.getUint32(0), write: (v, x) => v.setUint32(0, x), range: [0, 2 ** 32] },
  int64: {
    registers: 4,
    read: (v) => Number(v.getBigInt64(0)),
    write: (v, x) => v.setBigInt64(0, BigInt(x)),
    range: [-(2 ** 63), 2 ** 63],
  },
  uint64: {
    registers: 4,
    read: (v) => Number(v.getBigUint64(0)),
    write: (v, x) => v.setBigUint64(0, BigInt(x)),
    range: [0, 2 ** 64],
  },
  float32: { registers: 2, read: (v) => v.getFloat32(0), write: (v, x) => v.setFloat32(0, x) },
  float64: { registers: 4, read: (v) => v.getFloat64(0), write: (v, x) => v.setFloat64(0, x) },
} satisfies Record<string, Codec>;

export type RegisterType = keyof typeof CODECS;
export const REGISTER_TYPES = Object.keys(CODECS) as RegisterType[];

export const registerCount = (type: RegisterType): number => CODECS[type].registers;

const scratch = new DataView(new ArrayBuffer(8));
const reversesWords = (order: ByteOrder) => order === 'cdab' || order === 'dcba';
const swapsBytes = (order: ByteOrder) => order === 'badc' || order === 'dcba';

export function decodeRegisters(words: ArrayLike<number>, start: number, type: RegisterType, order: ByteOrder): number {
  const { registers, read } = CODECS[type];
  for (let k = 0; k < registers; k++) {
    scratch.setUint16(2 * k, words[start + (reversesWords(order) ? registers - 1 - k : k)], swapsBytes(order));
  }
  return read(scratch);
}

/** An integer is rounded. One that does not fit is a RangeError, never wrapped round. */
export function encodeRegisters(value: number, type: RegisterType, order: ByteOrder): number[] {
  const { registers, write, range }: Codec = CODECS[type];
  const stored = range ? Math.round(value) : value;
  if (range && !(stored >= range[0] && stored < range[1])) throw new RangeError(`${value} does not fit in ${type}`);
  write(scratch, stored);
  const words = Array.from({ length: registers }, (_, k) => scratch.getUint16(2 * k, swapsBytes(order)));
  return reversesWords(order) ? words.reverse() : words;
}
