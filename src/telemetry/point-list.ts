// The point list in CSV.
import type { Network } from '../engine/network/network';
import { readCsv, writeCsv } from '../formats/csv';
import type { SourceFile } from '../formats/source-file';
import type { LinkSettings } from './link-settings';
import { Claims } from './list/claims';
import { HEADINGS, pointRows, rowSchema } from './list/columns';
import { RowReader } from './list/row-reader';
import type { Point } from './point';

/** Checks every row against the model, the links and the other rows. All faults are thrown together. */
export function readPointList(file: SourceFile, network: Network, links: readonly LinkSettings[]): Point[] {
  const reader = new RowReader(network, links, new Claims());
  return readCsv(file, rowSchema, (row, place) => reader.read(row, place), { aliases: HEADINGS });
}

/** Text that `readPointList` reads back as the same points. */
export function writePointList(points: readonly Point[]): string {
  return writeCsv(pointRows(points));
}
