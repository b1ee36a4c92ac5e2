import { quoted } from '../../engine/errors';
import type { SourceFile } from '../source-file';
import { ExpressionParser, NAME } from './parse-expression';
import { Scanner } from './scanner';
import type { Script, Statement } from './syntax';

const FUNCTION = /function\b/iy;
const BLOCK_END = /(?:end|endif|endfunction|else|elseif)\b/iy;
const MOST_NESTED_BLOCKS = 50;

class ScriptParser {
  private readonly expressions: ExpressionParser;

  constructor(private readonly scanner: Scanner) {
    this.expressions = new ExpressionParser(scanner);
  }

  script(): Script {
    const { scanner } = this;
    this.skipSeparators();
    const signature = scanner.match(FUNCTION) ? this.signature() : { name: '', outputs: ['mpc'] };
    const statements = this.block(0);
    scanner.match(BLOCK_END);
    this.skipSeparators();
    if (scanner.next !== '') scanner.unexpected('the end of the file');
    return { ...signature, statements };
  }

  private signature(): Omit<Script, 'statements'> {
    const outputs = this.scanner.take('[') ? this.names() : [this.name()];
    this.scanner.expect('=');
    const name = this.scanner.match(/[^\s(;%]+/y) ?? this.scanner.unexpected("the case's name");
    this.scanner.match(/\([^)\n]*\)/y);
    return { name, outputs };
  }

  private name(): string {
    return this.scanner.match(NAME) ?? this.scanner.unexpected('a name');
  }

  private names(): string[] {
    const names: string[] = [];
    while (!this.scanner.take(']')) {
      names.push(this.scanner.take('~') ? '~' : this.name());
      this.scanner.take(',');
    }
    return names;
  }

  private skipSeparators(): boolean {
    let count = 0;
    while (this.scanner.take('\n') || this.scanner.take(';') || this.scanner.take(',')) count++;
    return count > 0;
  }

  private block(depth: number): Statement[] {
    const { scanner } = this;
    if (depth > MOST_NESTED_BLOCKS) scanner.fail('the conditions are nested too deeply.');
    const statements: Statement[] = [];
    const isOver = () => scanner.next === '' || scanner.peek(BLOCK_END) !== undefined;
    this.skipSeparators();
    while (!isOver()) {
      statements.push(this.statement(depth));
      if (!this.skipSeparators() && !isOver()) scanner.unexpected('the end of the statement');
    }
    return statements;
  }

  private statement(depth: number): Statement {
    const { scanner } = this;
    const { line } = scanner;
    if (scanner.take('[')) {
      const names = this.names();
      scanner.expect('=');
      return { kind: 'call', line, names, callee: this.name() };
    }
    const name = scanner.match(NAME) ?? scanner.unexpected('a statement');
    const keyword = name.toLowerCase();
    if (keyword === 'if') return this.conditional(depth + 1);
    if (keyword === 'return') return { kind: 'return', line };
    if (keyword === 'define_constants') return { kind: 'call', line, names: [], callee: name };
    const target = this.expressions.reference(name);
    if (!scanner.take('=')) {
      const advice = 'Load the case in MATPOWER and write it out with savecase.';
      scanner.fail(`Tieline does not understand the statement that begins ${quoted(name)}. ${advice}`, line);
    }
    return { kind: 'assign', line, target, value: this.expressions.expression() };
  }

  private conditional(depth: number): Statement {
    const { scanner } = this;
    const { line } = scanner;
    const head = { kind: 'if', line, condition: this.expressions.expression(), then: this.block(depth) } as const;
    if (scanner.match(/elseif\b/iy)) return { ...head, otherwise: [this.conditional(depth + 1)] };
    const otherwise = scanner.match(/else\b/iy) ? this.block(depth) : [];
    if (!scanner.match(/end(?:if)?\b/iy)) scanner.fail('this "if" has no "end".', line);
    return { ...head, otherwise };
  }
}

export const parseScript = (file: SourceFile): Script => new ScriptParser(new Scanner(file)).script();
