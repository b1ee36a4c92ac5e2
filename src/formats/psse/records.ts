// PSS/E's free format: fields parted by commas or blanks, text in quotes, and a comment after a slash.
import { InputError, type Place, quoted } from '../../engine/errors';
import { fortranNumber } from '../fortran-number';
import { LIMITS, overLimit } from '../limits';
import type { SourceFile } from '../source-file';

const [SPACE, DOUBLE_QUOTE, QUOTE, COMMA, SLASH, NO_BREAK_SPACE] = [32, 34, 39, 44, 47, 160];
const isBlank = (code: number): boolean => code <= SPACE || code === NO_BREAK_SPACE;

/** A quote closes its text only before a separator, so that `'ST JOHN'S'` is one name. */
function closingQuote(line: string, opening: number): number {
  for (let at = line.indexOf(line[opening], opening + 1); at >= 0; at = line.indexOf(line[opening], at + 1)) {
    const after = line.charCodeAt(at + 1);
    if (at + 1 === line.length || isBlank(after) || after === COMMA || after === SLASH) return at;
  }
  return -1;
}

function endOfWord(line: string, start: number): number {
  let at = start;
  for (; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (isBlank(code) || code === COMMA || code === SLASH) break;
  }
  return at;
}

/** The fields of a line, trimmed and unquoted, with '' for one omitted; and whether a slash ended them. */
export function splitFields(line: string, place: Place): { fields: string[]; endsInSlash: boolean } {
  const fields: string[] = [];
  let isAfterComma = true;
  let at = 0;
  while (at < line.length && line.charCodeAt(at) !== SLASH) {
    const code = line.charCodeAt(at);
    if (isBlank(code)) {
      at++;
      continue;
    }
    if (code === COMMA) {
      if (isAfterComma) fields.push('');
      at++;
    } else if (code === QUOTE || code === DOUBLE_QUOTE) {
      const end = closingQuote(line, at);
      if (end < 0) throw new InputError('a quote is opened and never closed.', place);
      fields.push(line.slice(at + 1, end).trim());
      at = end + 1;
    } else {
      const end = endOfWord(line, at);
      fields.push(line.slice(at, end));
      at = end;
    }
    isAfterComma = code === COMMA;
  }
  return { fields, endsInSlash: at < line.length };
}

/** The position of each field of a record, by the name that the PSS/E manual gives it. */
export type Layout = ReadonlyMap<string, number>;

export const layoutOf = (names: string): Layout =>
  new Map(
    names
      .trim()
      .split(/\s+/)
      .map((name, k) => [name, k]),
  );

/** One line's fields. One that is omitted, or that the layout lacks, takes its default; with none it is an error. */
export class PsseRecord {
  readonly fields: string[];

  constructor(
    text: string,
    readonly place: Required<Place>,
    private readonly layout: Layout,
  ) {
    this.fields = splitFields(text, place).fields;
  }

  fail(reason: string): never {
    throw new InputError(reason, this.place);
  }

  refuse(name: string, wanted: string): never {
    const text = this.text(name);
    const field = `field ${(this.layout.get(name) ?? 0) + 1} (${name})`;
    return this.fail(text === '' ? `${field} is missing.` : `${field} must be ${wanted}, not ${quoted(text)}.`);
  }

  text(name: string): string {
    const at = this.layout.get(name);
    return at !== undefined && at < this.fields.length ? this.fields[at] : '';
  }

  /** A circuit or unit identifier. PSS/E knows them in capitals only. */
  identifier(name: string): string {
    const text = this.text(name).toUpperCase() || '1';
    return /^\P{Cc}{1,40}$/u.test(text) ? text : this.refuse(name, 'a short identifier');
  }

  number(name: string, fallback = NaN): number {
    const text = this.text(name);
    const value = text === '' ? fallback : fortranNumber(text);
    return Number.isNaN(value) ? this.refuse(name, 'a number') : value;
  }

  nonNegative(name: string, fallback?: number): number {
    const value = this.number(name, fallback);
    return value >= 0 ? value : this.refuse(name, '0 or more');
  }

  positive(name: string, fallback?: number): number {
    const value = this.number(name, fallback);
    return value > 0 ? value : this.refuse(name, 'above 0');
  }

  /** For a rating, a base or a limit, where 0 means none. */
  positiveOrNone(name: string, fallback = 0): number | undefined {
    const value = this.number(name, fallback);
    return value > 0 ? value : undefined;
  }

  integer(name: string, fallback?: number): number {
    const value = this.number(name, fallback);
    return Number.isSafeInteger(value) ? value : this.refuse(name, 'a whole number');
  }

  code(name: string, least: number, most: number, fallback?: number): number {
    const value = this.integer(name, fallback);
    return value >= least && value <= most ? value : this.refuse(name, `from ${least} to ${most}`);
  }

  isInService(name: string): boolean {
    return this.code(name, 0, 1, 1) === 1;
  }
}

/** A cursor over a file whose sections each end in a line of `0`, and which itself may end early at `Q`. */
export class RecordReader {
  private readonly lines: string[];
  /** How many lines lie behind. */
  position = 0;

  constructor(private readonly file: SourceFile) {
    this.lines = file.text.split('\n', LIMITS.records + 1);
    if (this.lines.length > LIMITS.records)
      throw new InputError(overLimit(LIMITS.records, 'lines'), { file: file.name });
    while (this.lines.at(-1)?.trim() === '') this.lines.pop();
  }

  fail(reason: string): never {
    throw new InputError(reason, { file: this.file.name, line: Math.min(this.position + 1, this.lines.length) });
  }

  /** The next line that holds data, without taking it; undefined at the end of the file. */
  peek(): string | undefined {
    while (this.position < this.lines.length && /^\s*(?:$|@!|\/)/.test(this.lines[this.position])) this.position++;
    return this.lines.at(this.position);
  }

  /** Takes the next line as it stands, such as a title. */
  line(): string {
    while (this.lines.at(this.position)?.trimStart().startsWith('@!')) this.position++;
    if (this.position >= this.lines.length)
      this.fail('the file ends in the middle of a record. It may have been cut short.');
    return this.lines[this.position++];
  }

  /** Takes the next line as a record. Within a record of several lines, an empty one holds only defaults. */
  record(layout: Layout): PsseRecord {
    const text = this.line();
    return new PsseRecord(text, { file: this.file.name, line: this.position }, layout);
  }

  get isAtQuit(): boolean {
    return /^\s*Q\s*(?:\/|$)/i.test(this.peek() ?? '');
  }

  /** Whether the section has another record. If not, the line that ends the section is taken. */
  hasRecord(section: string): boolean {
    const next = this.peek() ?? this.fail(`the file ends within the ${section} data. It may have been cut short.`);
    if (!/^\s*0(?:[\s,/]|$)/.test(next)) return !this.isAtQuit;
    this.position++;
    return false;
  }
}
