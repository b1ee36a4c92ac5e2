import { InputError, quoted } from '../../engine/errors';
import type { SourceFile } from '../source-file';

const [TAB, SPACE, PLUS, MINUS, POINT, ZERO, NINE, NO_BREAK_SPACE] = [9, 32, 43, 45, 46, 48, 57, 160];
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

  /** NaN if no number comes next. Up to 15 digits over a power of ten is exact, and spares a string. */
  number(): number {
    const { text } = this;
    let at = this.position;
    let code = text.charCodeAt(at);
    const sign = code === MINUS ? -1 : 1;
    if (code === MINUS || code === PLUS) code = text.charCodeAt(++at);
    let mantissa = 0;
    let digits = 0;
    let digitsBeforePoint = -1;
    for (; ; code = text.charCodeAt(++at)) {
      if (code >= ZERO && code <= NINE) {
        mantissa = mantissa * 10 + (code - ZERO);
        digits++;
      } else if (code === POINT && digitsBeforePoint < 0) digitsBeforePoint = digits;
      else break;
    }
    if (digits === 0) return NaN;
    const mayHaveExponent = code > 64;
    if (mayHaveExponent || digits > EXACT_DIGITS || digitsBeforePoint === digits) {
      return Number(this.match(NUMBER)?.replace(/d/i, 'e'));
    }
    this.position = at;
    return (sign * mantissa) / POWERS_OF_TEN[digitsBeforePoint < 0 ? 0 : digits - digitsBeforePoint];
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
