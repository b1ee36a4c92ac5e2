import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';

import type { Network } from '../engine/network/network';
import { requireElement } from '../engine/network/elements';
import type { SourceFile } from '../formats/source-file';
import type { LinkSettings } from './link-settings';
import { type Point, QUANTITIES } from './point';

const COLUMNS = [
  'id',
  'link',
  'address',
  'element',
  'end',
  'quantity',
  'scale',
  'offset',
  'sign',
  'deadBand',
  'accuracy',
  'staleS',
  'min',
  'max',
];

export function readPointList(file: SourceFile, network: Network, _links: readonly LinkSettings[]): Point[] {
  return parse<Record<string, string>>(file.text, { columns: true }).map((row) => {
    const number = (column: string) => (row[column] ? Number(row[column]) : undefined);
    const point = {
      ...row,
      end: row.end || undefined,
      writable: false,
      ...Object.fromEntries(COLUMNS.slice(6).map((column) => [column, number(column)])),
    } as unknown as Point;
    requireElement(network, point.element, QUANTITIES[point.quantity].of, { file: file.name });
    return point;
  });
}

export function writePointList(points: readonly Point[]): string {
  return stringify([...points], { header: true, columns: COLUMNS });
}
