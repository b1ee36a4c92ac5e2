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

export function parseCells(text: string, delimiter: string, most = LIMITS.records + 2): string[][] {
  // With no quotes in it, splitting gives the same ten times as fast.
  if (!text.includes('"')) return text.split('\n', most).map((line) => line.split(delimiter));
  const options = { relax_column_count: true, relax_quotes: true, trim: true, to: most };
  return parse(text, { delimiter, record_delimiter: '\n', ...options });
}

const countLines = (cells: string[]): number =>
  cells.reduce((count, cell) => (cell.includes('\n') ? count + cell.split('\n').length - 1 : count), 1);

function parseRows(file: SourceFile, { offset, delimiter, line }: RecordsStart): string[][] {
  const text = file.text.slice(offset);
  try {
    return parseCells(text, delimiter);
  } catch (error) {
    const count = Number((error as CsvError).records);
    const sound = count > 0 ? parseCells(text, delimiter, count) : [];
    const place = { file: file.name, line: sound.reduce((next, cells) => next + countLines(cells), line) };
    throw new InputError('a quote opens in this row, and does not close at the end of a cell.', place);
  }
}

/** The records after the header, less the empty ones. */
export function splitRecords(file: SourceFile, header: RecordsStart): CsvRecord[] {
  const rows = parseRows(file, header);
  if (rows.length > LIMITS.records + 1) throw new InputError(overLimit(LIMITS.records, 'rows'), { file: file.name });
  const records: CsvRecord[] = [];
  let { line } = header;
  for (const cells of rows) {
    if (line > header.line && cells.some((cell) => cell.trim() !== '')) records.push({ line, cells });
    line += countLines(cells);
  }
  return records;
}
