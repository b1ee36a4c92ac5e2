// The one CSV reader and writer. A zod object names the columns and gives their types.
import { stringify } from 'csv-stringify/sync';
import type { z } from 'zod';

import { InputError, type Place, quoted } from '../engine/errors';
import { cellReader, columnType } from './csv/cells';
import { findHeader, type Header, type Headings, matchColumns } from './csv/header';
import { decimalMarkOf } from './csv/numbers';
import { type CsvRecord, splitRecords } from './csv/records';
import { guardText } from './csv/text-guard';
import { MOST_FAULTS, throwFaults } from './input-faults';
import { schemaFaults } from './schema-faults';
import type { SourceFile } from './source-file';
import type { Cell, Table } from './table';

export interface CsvOptions {
  /** Other headings that a column may have. Case, spaces and punctuation never matter. */
  aliases?: Headings;
}

/** Turns a record into the object that the schema checks; what it cannot read goes into `reasons`. */
function recordReader(schema: z.ZodObject, header: Header, positions: Map<string, number>, records: CsvRecord[]) {
  const columns = [...positions].map(([name, at]) => ({ name, at, type: columnType(schema.shape[name] as z.ZodType) }));
  const numberPositions = columns.filter(({ type }) => type.kind === 'number').map(({ at }) => at);
  const decimalMark = decimalMarkOf(records, numberPositions, header.delimiter);
  const readers = columns.map(({ name, at, type }) => ({ name, at, read: cellReader(type, decimalMark) }));

  return (cells: string[], unread: Map<string, string>): Record<string, unknown> => {
    const row: Record<string, unknown> = {};
    for (const { name, at, read } of readers) {
      const text = at < cells.length ? cells[at].trim() : '';
      if (text === '') continue;
      const value = read(text);
      if (typeof value === 'object') unread.set(name, `${name} ${value.fault}`);
      else row[name] = value;
    }
    return row;
  };
}

/** Western languages have no four accented letters in a row; other scripts, read in the wrong code page, do. */
function requireKnownEncoding({ name, text, assumedEncoding }: SourceFile): void {
  const garbled = assumedEncoding ? /\P{ASCII}{4,}/u.exec(text) : null;
  if (!garbled) return;
  const line = text.slice(0, garbled.index).split('\n').length;
  const advice = 'Save it as CSV UTF-8, or set TIELINE_ENCODING to its code page, such as windows-1251.';
  throw new InputError(`the file is in an unknown code page, and reads ${quoted(garbled[0])}. ${advice}`, {
    file: name,
    line,
  });
}

function overflowFault({ cells }: CsvRecord, header: Header): string | undefined {
  const count = cells.findLastIndex((cell) => cell.trim() !== '') + 1;
  if (count <= header.cells.length) return undefined;
  const advice = `Put quotes round a cell that holds ${JSON.stringify(header.delimiter)}.`;
  return `the row has ${count} cells, but the header has ${header.cells.length}. ${advice}`;
}

/**
 * Reads a table as spreadsheets save it. An empty cell is a field left out; numbers, booleans and enums are
 * converted to suit the schema. `z.strictObject` refuses other columns, and `z.object` only misspelt ones.
 * `convert` sees each sound row, and may throw an InputError. All faults are thrown together, as InputFaults.
 */
export function readCsv<Schema extends z.ZodObject, Item>(
  file: SourceFile,
  schema: Schema,
  convert: (row: z.output<Schema>, place: Required<Place>) => Item,
  { aliases = {} }: CsvOptions = {},
): Item[] {
  requireKnownEncoding(file);
  const header = findHeader(file, schema, aliases);
  const positions = matchColumns(file, header, schema, aliases);
  const records = splitRecords(file, header);
  const readRecord = recordReader(schema, header, positions, records);
  const items: Item[] = [];
  const faults: InputError[] = [];
  const unread = new Map<string, string>();

  function take(record: CsvRecord, place: Required<Place>): void {
    const overflow = overflowFault(record, header);
    if (overflow) throw new InputError(overflow);
    if (unread.size > 0) unread.clear();
    const row = readRecord(record.cells, unread);
    const result = schema.safeParse(row);
    if (result.success && unread.size === 0) {
      items.push(convert(result.data, place));
      return;
    }
    const others = schemaFaults(result.error?.issues ?? [], row).filter(({ path }) => !unread.has(String(path[0])));
    const reasons = [...unread.values(), ...others.map(({ reason }) => reason)];
    faults.push(...reasons.map((reason) => new InputError(reason, place)));
  }

  for (const record of records) {
    const place = { file: file.name, line: record.line };
    try {
      take(record, place);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error.place ? error : new InputError(error.reason, place));
    }
    if (faults.length >= MOST_FAULTS) break;
  }
  throwFaults(faults);
  return items;
}

const writeCell = (cell: Cell): string => (typeof cell === 'string' ? guardText(cell) : String(cell ?? ''));

/** Text stays text in a spreadsheet, and `readCsv` gives it back as it was. */
export function writeCsv({ columns, rows }: Pick<Table, 'columns' | 'rows'>): string {
  const lines = [columns.map(({ heading }) => heading), ...rows].map((row) => row.map(writeCell));
  // Spreadsheets in many countries split at semicolons or tabs, which would start a cell with no guard.
  const text = stringify(lines, { quoted_match: /[;\t\r]/ });
  // Excel takes a file for UTF-8 only when it is marked.
  return /\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text;
}
