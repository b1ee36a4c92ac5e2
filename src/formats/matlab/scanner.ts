import { InputError, quoted } from '../../engine/errors';
import { LIMITS } from '../limits';
import type { SourceFile } from '../source-file';

const [TAB, NEWLINE, SPACE, MINUS, POINT, ZERO, NINE, SEMICOLON, NO_BREAK_SPACE] = [9, 10, 32, 45, 46, 48, 57, 59, 160];
const NUMBER = /[+-]?(?:\d+(?:\.(?![*/^]|\.\.)\d*)?|\.\d+)(?:[ed][+-]?\d+)?/iy;
const BLOCK_COMMENT_EDGE = /^[ \t]*%([{}])[ \t]*$/gm;
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, k) => Number(`1e${k}`));

/** A cursor over MATLAB text. */
export class Scanner {
  position = 0;
  line = 1;
  readonly text: string;

  constructor(private readonly file: SourceFile) {
    this.text = file.text;
  }

  /** The next character, or '' at the end. */
  get next(): string {
    return this.text.charAt(this.position);
  }

  fail(reason: string, line = this.line): never {
    throw new InputError(reason, { file: this.file.name, line });
  }

  unexpected(wanted: string): never {
    const rest = this.text.slice(this.position, this.endOfLine()).trim();
    const end = this.next === '' ? 'the end of the file' : 'the end of the line';
    return this.fail(`expected ${wanted}, but found ${rest ? quoted(rest) : end}.`);
  }

  /** Skips blanks, comments and `...`, but not the end of a line. */
  skipBlanks(): void {
    const { text } = this;
    for (;;) {
      let code = text.charCodeAt(this.position);
      while (code === SPACE || code === TAB || code === NO_BREAK_SPACE) code = text.charCodeAt(++this.position);
      if (code === POINT && text.startsWith('...', this.position)) this.moveTo(this.endOfLine() + 1);
      else if (this.next === '%' || this.next === '#') this.skipComment();
      else return;
    }
  }

  get isAfterBlank(): boolean {
    return /\s/.test(this.text.charAt(this.position - 1));
  }

  /** Takes `symbol` if it comes next. */
  take(symbol: string): boolean {
    this.skipBlanks();
    if (!this.text.startsWith(symbol, this.position)) return false;
    this.moveTo(this.position + symbol.length);
    return true;
  }

  expect(symbol: string): void {
    if (!this.take(symbol)) this.unexpected(quoted(symbol));
  }

  /** What a sticky pattern matches next, without taking it. */
  peek(pattern: RegExp): string | undefined {
    this.skipBlanks();
    pattern.lastIndex = this.position;
    return pattern.exec(this.text)?.[0];
  }

  match(pattern: RegExp): string | undefined {
    const found = this.peek(pattern);
    if (found) this.position += found.length;
    return found;
  }

  /** NaN if no number comes next. */
  number(): number {
    return Number(this.match(NUMBER)?.replace(/d/i, 'e'));
  }

  /**
   * Takes a whole row of plain decimals, up to its `;` or line end. From any other row it takes nothing.
   * Nearly all of a case is such rows. Up to 15 digits over a power of ten is exact, and spares a string.
   */
  takePlainRow(numbers: number[]): boolean {
    const { text } = this;
    const count = numbers.length;
    let at = this.position;
    let code = text.charCodeAt(at);
    for (;;) {
      while (code === SPACE || code === TAB) code = text.charCodeAt(++at);
      if (code === SEMICOLON || code === NEWLINE) break;
      const start = at;
      const isNegative = code === MINUS;
      if (isNegative) code = text.charCodeAt(++at);
      let mantissa = 0;
      let digits = 0;
      let point = -1;
      for (; (code >= ZERO && code <= NINE) || (code === POINT && point < 0); code = text.charCodeAt(++at)) {
        if (code === POINT) {
          point = digits;
        } else {
          mantissa = mantissa * 10 + (code - ZERO);
          digits++;
        }
      }
      let value = (isNegative ? -mantissa : mantissa) / POWERS_OF_TEN[point < 0 ? 0 : digits - point];
      if (digits > EXACT_DIGITS || code > SEMICOLON) {
        NUMBER.lastIndex = start;
        at = NUMBER.test(text) ? NUMBER.lastIndex : start;
        code = text.charCodeAt(at);
        value = Number(text.slice(start, at));
      }
      if (
        digits === 0 ||
        Number.isNaN(value) ||
        !(code <= SPACE || code === SEMICOLON) ||
        numbers.length > LIMITS.numbers
      ) {
        numbers.length = count;
        return false;
      }
      numbers.push(value);
    }
    this.position = at;
    return true;
  }

  private endOfLine(from = this.position): number {
    const end = this.text.indexOf('\n', from);
    return end < 0 ? this.text.length : end;
  }

  private moveTo(position: number): void {
    const end = Math.min(position, this.text.length);
    for (; this.position < end; this.position++) if (this.next === '\n') this.line++;
  }

  /** To the end of the line, or of a block between lines that hold only `%{` and `%}`. */
  private skipComment(): void {
    const end = this.endOfLine();
    const start = this.text.lastIndexOf('\n', this.position) + 1;
    if (this.text[this.position + 1] !== '{' || this.text.slice(start, end).trim() !== '%{') {
      this.position = end;
      return;
    }
    BLOCK_COMMENT_EDGE.lastIndex = end;
    for (let depth = 1; depth > 0;) {
      const edge = BLOCK_COMMENT_EDGE.exec(this.text) ?? this.fail('this block comment is never closed.');
      depth += edge[1] === '{' ? 1 : -1;
    }
    this.moveTo(BLOCK_COMMENT_EDGE.lastIndex);
  }
}
