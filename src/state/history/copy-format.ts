// Rows of the history table in PostgreSQL's binary COPY format: a count of fields, then each one's length and bytes.
import type { Quality } from '../../telemetry/point';

export interface HistoryRow {
  series: string;
  /** When it arrived here, which decides its partition: a device's clock can be anything. */
  at: number;
  sourceTime: number;
  value: number | null;
  quality: Quality;
}

/** A quality is stored as its place here, so that the greatest of several is the worst. Never reorder them. */
export const STORED_QUALITIES: readonly Quality[] = ['good', 'manual', 'suspect', 'stale', 'bad'];

export const COPY_STATEMENT = 'COPY history (at, source_time, value, series, quality) FROM STDIN (FORMAT binary)';

const HEADER = Buffer.concat([Buffer.from('PGCOPY\n\xff\r\n\0', 'latin1'), Buffer.alloc(8)]);
const TRAILER = Buffer.from([0xff, 0xff]);
const FIELDS = 5;
const LONGEST_ROW = 2 + FIELDS * 4 + 8 + 8 + 8 + 4 + 2;
const NULL_LENGTH = -1;
const EPOCH_MS = Date.UTC(2000, 0, 1);
const LAST_MS = Date.UTC(2200, 0, 1);

/** Keeps a wild time from a device within what PostgreSQL takes, so that it cannot spoil a whole batch. */
export const storableTime = (ms: number): number => Math.min(LAST_MS, Math.max(0, ms || 0));

function writeTime(buffer: Buffer, ms: number, offset: number): number {
  const microseconds = Math.round((storableTime(ms) - EPOCH_MS) * 1000);
  const high = Math.floor(microseconds / 2 ** 32);
  buffer.writeInt32BE(8, offset);
  buffer.writeInt32BE(high, offset + 4);
  return buffer.writeUInt32BE(microseconds - high * 2 ** 32, offset + 8);
}

function encodeRows(rows: HistoryRow[], seriesIds: number[]): Buffer {
  const buffer = Buffer.allocUnsafe(rows.length * LONGEST_ROW);
  let offset = 0;
  for (const [k, { at, sourceTime, value, quality }] of rows.entries()) {
    offset = buffer.writeInt16BE(FIELDS, offset);
    offset = writeTime(buffer, at, offset);
    offset = writeTime(buffer, sourceTime, offset);
    offset = buffer.writeInt32BE(value === null ? NULL_LENGTH : 8, offset);
    if (value !== null) offset = buffer.writeDoubleBE(value, offset);
    offset = buffer.writeInt32BE(seriesIds[k], buffer.writeInt32BE(4, offset));
    offset = buffer.writeInt16BE(STORED_QUALITIES.indexOf(quality), buffer.writeInt32BE(2, offset));
  }
  return buffer.subarray(0, offset);
}

const ROWS_PER_CHUNK = 5000;

/** In chunks, so that a long backlog does not hold the event loop. */
export function* encodeCopy(rows: HistoryRow[], seriesIds: number[]): Generator<Buffer> {
  yield HEADER;
  for (let k = 0; k < rows.length; k += ROWS_PER_CHUNK) {
    yield encodeRows(rows.slice(k, k + ROWS_PER_CHUNK), seriesIds.slice(k, k + ROWS_PER_CHUNK));
  }
  yield TRAILER;
}
