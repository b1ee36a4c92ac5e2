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

function writeTime(view: DataView, offset: number, ms: number): void {
  const microseconds = Math.round((storableTime(ms) - EPOCH_MS) * 1000);
  const high = Math.floor(microseconds / 2 ** 32);
  view.setInt32(offset, 8);
  view.setInt32(offset + 4, high);
  view.setUint32(offset + 8, microseconds - high * 2 ** 32);
}

export function encodeRows(rows: HistoryRow[], seriesIds: number[]): Buffer {
  const view = new DataView(new ArrayBuffer(rows.length * LONGEST_ROW));
  let offset = 0;
  rows.forEach(({ at, sourceTime, value, quality }, k) => {
    view.setInt16(offset, FIELDS);
    writeTime(view, offset + 2, at);
    writeTime(view, offset + 14, sourceTime);
    view.setInt32(offset + 26, value === null ? NULL_LENGTH : 8);
    if (value !== null) view.setFloat64(offset + 30, value);
    offset += value === null ? 30 : 38;
    view.setInt32(offset, 4);
    view.setInt32(offset + 4, seriesIds[k]);
    view.setInt32(offset + 8, 2);
    view.setInt16(offset + 12, STORED_QUALITIES.indexOf(quality));
    offset += 14;
  });
  return Buffer.from(view.buffer, 0, offset);
}

export const wholeCopy = (encoded: Buffer[]): Buffer[] => [HEADER, ...encoded, TRAILER];
