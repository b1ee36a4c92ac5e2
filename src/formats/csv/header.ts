// The header is the row near the top, split at the delimiter, that names the most columns.
import { z } from 'zod';

import { InputError, quoted, suggestion } from '../../engine/errors';
import { throwFaults } from '../input-faults';
import type { SourceFile } from '../source-file';
import { parseCells, type RecordsStart } from './records';

export type Headings = Partial<Record<string, readonly string[]>>;

export interface Header extends RecordsStart {
  cells: string[];
}

const DELIMITERS = [',', ';', '\t', '|'];
const LINES_SEARCHED = 50;
const LONGEST_HEADER = 20_000;

const bare = (heading: string): string => heading.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

function columnsByHeading(schema: z.ZodObject, aliases: Headings): Map<string, string> {
  const headingsOf = (name: string) =>
    [name, ...(aliases[name] ?? [])].map((heading) => [bare(heading), name] as const);
  return new Map(Object.keys(schema.shape).flatMap(headingsOf));
}

function requiredColumns(schema: z.ZodObject): string[] {
  return Object.keys(schema.shape).filter((name) => !z.safeParse(schema.shape[name] as z.ZodType, undefined).success);
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    const cells = parseCells(line.slice(0, LONGEST_HEADER), delimiter).at(0) ?? [];
    return cells.slice(0, cells.findLastIndex((cell) => cell.trim() !== '') + 1).map((cell) => cell.trim());
  } catch {
    // A title may hold a lone quote.
    return [];
  }
}

export function findHeader(file: SourceFile, schema: z.ZodObject, aliases: Headings): Header {
  const columns = columnsByHeading(schema, aliases);
  const declared = /^"?sep=(.)/i.exec(file.text)?.[1];
  let best: { header?: Header; named: number } = { named: 0 };
  let offset = 0;
  for (const [k, line] of file.text.split('\n', LINES_SEARCHED).entries()) {
    for (const delimiter of declared ? [declared] : DELIMITERS) {
      const cells = cellsOf(line, delimiter);
      const named = new Set(cells.map(bare).filter((heading) => columns.has(heading))).size;
      if (named > best.named) best = { header: { cells, delimiter, offset, line: k + 1 }, named };
    }
    offset += line.length + 1;
  }
  if (best.header) return best.header;
  const lack = file.text.trim() === '' ? 'the file is empty' : 'the file has no header';
  const wanted = Object.keys(schema.shape).join(', ');
  throw new InputError(`${lack}. Its first row must name the columns: ${wanted}.`, { file: file.name, line: 1 });
}

/** The position of each of the schema's columns that the file has. */
export function matchColumns(
  file: SourceFile,
  header: Header,
  schema: z.ZodObject,
  aliases: Headings,
): Map<string, number> {
  const columns = columnsByHeading(schema, aliases);
  const positions = new Map<string, number>();
  const reasons: string[] = [];
  const others: string[] = [];
  header.cells.forEach((heading, at) => {
    const name = columns.get(bare(heading));
    if (name === undefined) others.push(heading);
    else if (positions.has(name)) reasons.push(`the column ${quoted(name)} is there twice.`);
    else positions.set(name, at);
  });

  const absent = Object.keys(schema.shape).filter((name) => !positions.has(name));
  const isStrict = schema.def.catchall instanceof z.ZodNever;
  for (const heading of others.filter((other) => other !== '')) {
    const hint = suggestion(heading, absent);
    if (hint || isStrict) reasons.push(`${quoted(heading)} is not a column of this list.${hint}`);
  }
  const missing = requiredColumns(schema).filter((name) => !positions.has(name));
  reasons.push(...missing.map((name) => `the column ${quoted(name)} is missing.`));
  throwFaults(reasons.map((reason) => new InputError(reason, { file: file.name, line: header.line })));
  return positions;
}
