// Runs a case file's statements. It can assign and compute, and nothing else: no loops, no files, no calls out.
import { InputError, quoted } from '../../engine/errors';
import type { SourceFile } from '../source-file';
import {
  isMatrix,
  type Matrix,
  placesOf,
  replace,
  requireRoom,
  scalar,
  select,
  sideBySide,
  stack,
  type Value,
} from './matrix';
import { applyBinary, FUNCTIONS, numberIn, range, UNARY_OPERATORS } from './operations';
import type { Expression, MatrixLiteral, Reference, Statement } from './syntax';

export interface Variable {
  value: Value;
  line: number;
}

/** Functions that only return named constants, in order. */
export type ConstantSets = ReadonlyMap<string, Record<string, number>>;

/** Field names are kept in lower case. A variable's own is not: `pf` and `PF` stand side by side in some cases. */
const keyOf = (name: string): string => name.replace(/\..*/, (fields) => fields.toLowerCase());
const upTo = (count: number): number[] => Array.from({ length: count }, (_, k) => k);
const EMPTY: Matrix = { rows: 0, columns: 0, data: [] };

export class Interpreter {
  readonly variables = new Map<string, Variable>();
  private readonly keysByLowerCase = new Map<string, string>();
  /** What `end` means in the index being evaluated. */
  private end?: number;
  private numbersMade = 0;
  private line = 1;

  constructor(
    private readonly file: SourceFile,
    private readonly constants: ConstantSets,
  ) {}

  run(statements: Statement[]): void {
    try {
      this.runUntilReturn(statements);
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(error.reason, { file: this.file.name, line: this.line })
        : error;
    }
  }

  private runUntilReturn(statements: Statement[]): boolean {
    return statements.some((statement) => {
      this.line = statement.line;
      if (statement.kind === 'if') {
        const { data } = this.matrix(statement.condition);
        return this.runUntilReturn(data.length > 0 && !data.includes(0) ? statement.then : statement.otherwise);
      }
      if (statement.kind === 'assign') this.assign(statement.target, statement.value);
      if (statement.kind === 'call') this.defineConstants(statement.names, statement.callee);
      return statement.kind === 'return';
    });
  }

  private get(name: string): Variable | undefined {
    return this.variables.get(keyOf(name)) ?? this.variables.get(this.keysByLowerCase.get(name.toLowerCase()) ?? '');
  }

  private set(name: string, value: Value, line = this.line): void {
    const key = (name.includes('.') ? this.keysByLowerCase.get(name.toLowerCase()) : undefined) ?? keyOf(name);
    this.variables.set(key, { value, line });
    this.keysByLowerCase.set(name.toLowerCase(), key);
  }

  private defineConstants(names: string[], callee: string): void {
    if (callee.toLowerCase() === 'define_constants') {
      const all = [...this.constants.values()].flatMap((set) => Object.entries(set));
      for (const [name, value] of all) this.set(name, scalar(value));
      return;
    }
    const values = Object.values(this.constants.get(callee.toLowerCase()) ?? {});
    if (values.length === 0) throw new InputError(`Tieline does not know the function ${quoted(callee)}.`);
    if (names.length > values.length) throw new InputError(`${callee} gives only ${values.length} values.`);
    names.forEach((name, k) => this.set(name, scalar(values[k])));
  }

  private assign({ name, indices }: Reference, expression: Expression): void {
    if (indices) this.assignPart(name, indices, expression);
    else this.set(name, this.evaluate(expression));
  }

  private assignPart(name: string, indices: Expression[], expression: Expression): void {
    const old = this.get(name);
    const table = this.numeric(old?.value ?? EMPTY);
    const [rows, columns] = this.places(table, indices);
    const isDeletion = expression.kind === 'matrix' && expression.rows.length === 0;
    const changed = isDeletion
      ? withoutRows(table, rows, columns)
      : replace(table, rows, columns, this.matrix(expression));
    this.set(name, this.counted(changed), old?.line);
  }

  private places(table: Matrix, indices: Expression[]): [rows: number[], columns: number[]] {
    const along = (index: Expression, size: number) => {
      if (index.kind === 'all') return upTo(size);
      const outer = this.end;
      this.end = size;
      const places = placesOf(this.matrix(index));
      this.end = outer;
      return places;
    };
    if (indices.length === 2) return [along(indices[0], table.rows), along(indices[1], table.columns)];
    if (indices.length === 1 && table.columns === 1) return [along(indices[0], table.rows), [0]];
    if (indices.length === 1 && table.rows <= 1) return [[0], along(indices[0], table.columns)];
    throw new InputError('a table takes two indices: row and column.');
  }

  private numeric(value: Value): Matrix {
    if (!isMatrix(value)) throw new InputError('numbers are needed here, not text.');
    return value;
  }

  private matrix(expression: Expression): Matrix {
    return this.counted(this.numeric(this.evaluate(expression)));
  }

  /** One allowance for the whole file bounds its time as well as its memory. */
  private counted(matrix: Matrix): Matrix {
    this.numbersMade += matrix.data.length;
    requireRoom(this.numbersMade);
    return matrix;
  }

  private evaluate(expression: Expression): Value {
    switch (expression.kind) {
      case 'number':
        return scalar(expression.value);
      case 'text':
        return expression.value;
      case 'matrix':
        return this.counted(this.table(expression));
      case 'cells':
        return expression.numbers.map((_, k) => this.element(expression, k));
      case 'reference':
        return this.lookUp(expression);
      case 'unary':
        return this.unary(expression.operator, expression.operand);
      case 'binary':
        return this.counted(
          applyBinary(expression.operator, this.matrix(expression.left), this.matrix(expression.right)),
        );
      case 'range': {
        const number = (part?: Expression) => (part ? numberIn(this.matrix(part)) : 1);
        return this.counted(range(number(expression.first), number(expression.step), number(expression.last)));
      }
      case 'all':
        throw new InputError('":" can only stand as an index.');
    }
  }

  private unary(operator: string, operand: Expression): Value {
    // A list of names is the same list, lying or standing.
    if (operator === "'" && operand.kind === 'cells') return this.evaluate(operand);
    return UNARY_OPERATORS[operator](this.matrix(operand));
  }

  private lookUp({ name, indices }: Reference): Value {
    if (name.toLowerCase() === 'end' && this.end !== undefined) return scalar(this.end);
    const variable = this.get(name);
    if (variable && !indices) return variable.value;
    if (variable && indices) {
      const table = this.numeric(variable.value);
      return this.counted(select(table, ...this.places(table, indices)));
    }
    const known = FUNCTIONS.get(name.toLowerCase());
    if (!known) throw new InputError(`${quoted(name)} is not a number, a variable or a function that Tieline knows.`);
    if (known.length !== (indices?.length ?? 0)) throw new InputError(`${name} must be given ${known.length} values.`);
    return this.counted(known(...(indices ?? []).map((operand) => this.matrix(operand))));
  }

  private element({ numbers, expressions }: MatrixLiteral, k: number): Value {
    const expression = expressions.get(k);
    return expression ? this.evaluate(expression) : scalar(numbers[k]);
  }

  private table(literal: MatrixLiteral): Matrix {
    const statementLine = this.line;
    const blocks = new Map<number, Matrix>();
    let row = 0;
    for (const [k, expression] of literal.expressions) {
      while (literal.rows[row].end <= k) row++;
      this.line = literal.rows[row].line;
      const block = this.matrix(expression);
      if (block.data.length === 1) literal.numbers[k] = block.data[0];
      else blocks.set(k, block);
    }
    const table = blocks.size === 0 ? this.plainTable(literal) : joinBlocks(literal, blocks);
    this.line = statementLine;
    return table;
  }

  private plainTable({ numbers, rows }: MatrixLiteral): Matrix {
    const columns = rows.at(0)?.end ?? 0;
    const odd = rows.findIndex(({ end }, k) => end !== (k + 1) * columns);
    if (odd >= 0) {
      this.line = rows[odd].line;
      throw new InputError(
        `this row has ${rows[odd].end - odd * columns} numbers, but those above it have ${columns}.`,
      );
    }
    return { rows: rows.length, columns, data: numbers, lines: rows.map(({ line }) => line) };
  }
}

function joinBlocks({ numbers, rows }: MatrixLiteral, blocks: Map<number, Matrix>): Matrix {
  const strips = rows.map(({ end, line }, row) => {
    const start = row === 0 ? 0 : rows[row - 1].end;
    const parts = numbers.slice(start, end).map((value, k) => blocks.get(start + k) ?? scalar(value));
    const strip = sideBySide(parts);
    return { ...strip, lines: upTo(strip.rows).map((k) => parts[0].lines?.[k] ?? line) };
  });
  return stack(strips);
}

function withoutRows(table: Matrix, rows: number[], columns: number[]): Matrix {
  if (new Set(columns).size !== table.columns) throw new InputError('only whole rows can be deleted.');
  const deleted = new Set(rows);
  const kept = upTo(table.rows).filter((row) => !deleted.has(row));
  return select(table, kept, upTo(table.columns));
}
