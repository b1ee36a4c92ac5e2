import { type CsvError, parse } from 'csv-parse/sync';

import { InputError } from '../../engine/errors';
import { LIMITS, overLimit } from '../limits';
import type { SourceFile } from '../source-file';

export interface CsvRecord {
  line: number;
  cells: string[];
}

/** Where a stretch of records begins. */
export interface RecordsStart {
  delimiter: string;
  offset: number;
  line: number;
}

export function parseCells(text: string, delimiter: string): string[][] {
  // With no quotes in it, splitting gives the same ten times as fast.
  if (!text.includes('"')) return text.split('\n', LIMITS.records + 2).map((line) => line.split(delimiter));
  const options = { relax_column_count: true, relax_quotes: true, ltrim: true, to: LIMITS.records + 2 };
  return parse(text, { delimiter, record_delimiter: '\n', ...options });
}

const countLines = (cells: string[]): number =>
  cells.reduce((count, cell) => (cell.includes('\n') ? count + cell.split('\n').length - 1 : count), 1);

/** The records after the header, less the empty ones. */
export function splitRecords(file: SourceFile, header: RecordsStart): CsvRecord[] {
  let rows: string[][];
  try {
    rows = parseCells(file.text.slice(header.offset), header.delimiter);
  } catch (error) {
    const line = header.line + Number((error as CsvError).records);
    throw new InputError('a quote opens in this row and is never closed.', { file: file.name, line });
  }
  if (rows.length > LIMITS.records + 1) throw new InputError(overLimit(LIMITS.records, 'rows'), { file: file.name });
  const records: CsvRecord[] = [];
  let { line } = header;
  for (const cells of rows) {
    if (line > header.line && cells.some((cell) => cell.trim() !== '')) records.push({ line, cells });
    line += countLines(cells);
  }
  return records;
}
