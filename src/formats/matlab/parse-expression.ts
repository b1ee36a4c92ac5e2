import { LIMITS, overLimit } from '../limits';
import type { Scanner } from './scanner';
import type { Expression, MatrixLiteral, Reference } from './syntax';

export const NAME = /[a-z]\w*(?:\.[a-z]\w*)*/iy;
const TEXT = /'[^'\n]*(?:''[^'\n]*)*'|"[^"\n]*(?:""[^"\n]*)*"/y;
const POWER = /\.?\^/y;
const SIGN = /[-+~]/y;
const ALL = /:(?=\s*[,)])/y;

/** Binary operators, from the loosest to the tightest. */
const LEVELS = [/\|\|?/y, /&&?/y, /[=~<>]=|[<>]/y, /:/y, /[-+]/y, /\.?[*/]/y];
/** Bounds the depth of the tree, and so of the recursion that evaluates it. */
const MOST_NESTING = 200;

export class ExpressionParser {
  /** Between brackets a blank parts two elements: `[1 -2]` has two, and `[1 - 2]` one. */
  private inBrackets = false;
  private depth = 0;

  constructor(private readonly scanner: Scanner) {}

  expression(level = 0): Expression {
    if (level === LEVELS.length) return this.signed(() => this.power());
    const { depth } = this;
    let left = this.expression(level + 1);
    for (let operator; (operator = this.operator(LEVELS[level]));) {
      this.deepen();
      const right = this.expression(level + 1);
      if (operator !== ':') left = { kind: 'binary', operator, left, right };
      else if (!this.operator(LEVELS[level])) left = { kind: 'range', first: left, last: right };
      else left = { kind: 'range', first: left, step: right, last: this.expression(level + 1) };
    }
    this.depth = depth;
    return left;
  }

  reference(name: string): Reference {
    const { scanner } = this;
    scanner.skipBlanks();
    if ((this.inBrackets && scanner.isAfterBlank) || !scanner.take('(')) return { kind: 'reference', name };
    const indices: Expression[] = [];
    do indices.push(scanner.match(ALL) ? { kind: 'all' } : this.nested(false, () => this.expression()));
    while (scanner.take(','));
    scanner.expect(')');
    return { kind: 'reference', name, indices };
  }

  private deepen(): void {
    if (++this.depth > MOST_NESTING) this.scanner.fail('this expression is too long or too deeply nested.');
  }

  private nested<Result>(inBrackets: boolean, parse: () => Result): Result {
    const outer = { inBrackets: this.inBrackets, depth: this.depth };
    this.inBrackets = inBrackets;
    this.deepen();
    const result = parse();
    Object.assign(this, outer);
    return result;
  }

  private operator(pattern: RegExp): string | undefined {
    this.scanner.skipBlanks();
    return this.inBrackets && this.isAtSignedElement() ? undefined : this.scanner.match(pattern);
  }

  private isAtSignedElement(): boolean {
    const { next, text, position } = this.scanner;
    return (next === '-' || next === '+') && text[position - 1] <= ' ' && text[position + 1] > ' ';
  }

  private signed(operand: () => Expression): Expression {
    const operator = this.scanner.match(SIGN);
    if (!operator) return operand();
    return { kind: 'unary', operator, operand: this.nested(this.inBrackets, () => this.signed(operand)) };
  }

  private power(): Expression {
    let left = this.transposed();
    for (let operator; (operator = this.scanner.match(POWER));) {
      this.deepen();
      left = { kind: 'binary', operator, left, right: this.signed(() => this.transposed()) };
    }
    return left;
  }

  private transposed(): Expression {
    const operand = this.primary();
    const isTransposed = !this.scanner.isAfterBlank && this.scanner.next === "'" && this.scanner.take("'");
    return isTransposed ? { kind: 'unary', operator: "'", operand } : operand;
  }

  private primary(): Expression {
    const { scanner } = this;
    if (scanner.take('[')) return this.nested(true, () => this.literal('matrix', ']'));
    if (scanner.take('{')) return this.nested(true, () => this.literal('cells', '}'));
    if (scanner.take('(')) {
      const inner = this.nested(false, () => this.expression());
      scanner.expect(')');
      return inner;
    }
    const value = scanner.number();
    if (!Number.isNaN(value)) return { kind: 'number', value };
    const text = scanner.match(TEXT);
    if (text) return { kind: 'text', value: text.slice(1, -1).replaceAll(text[0] + text[0], text[0]) };
    return this.reference(scanner.match(NAME) ?? scanner.unexpected('a number or a name'));
  }

  private literal(kind: MatrixLiteral['kind'], closer: string): MatrixLiteral {
    const { scanner } = this;
    const literal: MatrixLiteral = { kind, numbers: [], expressions: new Map(), rows: [] };
    const opened = scanner.line;
    for (;;) {
      const { line } = scanner;
      const start = literal.numbers.length;
      if (!scanner.takePlainRow(literal.numbers)) this.row(literal, closer);
      if (literal.numbers.length > start) literal.rows.push({ end: literal.numbers.length, line });
      if (literal.rows.length > LIMITS.records) scanner.fail(overLimit(LIMITS.records, 'rows in one table'));
      if (scanner.next === '') scanner.fail(`the file ends before this table is closed with "${closer}".`, opened);
      const ending = scanner.next;
      scanner.position++;
      if (ending === '\n') scanner.line++;
      if (ending === closer) return literal;
    }
  }

  private row({ numbers, expressions }: MatrixLiteral, closer: string): void {
    const { scanner } = this;
    scanner.skipBlanks();
    for (;;) {
      const { next, position, line } = scanner;
      if (next === ';' || next === '\n' || next === closer || next === '') return;
      const value = scanner.number();
      if (Number.isNaN(value) || !this.endsElement(closer)) {
        Object.assign(scanner, { position, line });
        expressions.set(numbers.length, this.expression());
        if (!this.endsElement(closer) && !scanner.isAfterBlank) scanner.unexpected(`a blank, ";" or "${closer}"`);
      }
      if (numbers.push(value) > LIMITS.numbers) scanner.fail(overLimit(LIMITS.numbers, 'numbers'));
      if (scanner.next === ',') {
        scanner.position++;
        scanner.skipBlanks();
      }
    }
  }

  /** Whether what follows surely is no part of the element just read. */
  private endsElement(closer: string): boolean {
    const { scanner } = this;
    const { position } = scanner;
    scanner.skipBlanks();
    const { next } = scanner;
    if (next >= '0' && next <= '9') return scanner.position > position;
    return next === ';' || next === '\n' || next === ',' || next === closer || next === '' || this.isAtSignedElement();
  }
}
