// The `mpc` struct that a case file returns, with each fault placed on the line of its row.
import { InputError } from '../../engine/errors';
import { GREATEST_NUMBER } from '../fortran-number';
import { Interpreter, type Variable } from '../matlab/interpreter';
import { isMatrix, type Matrix } from '../matlab/matrix';
import { parseScript } from '../matlab/parse-script';
import type { SourceFile } from '../source-file';
import { INDEX_FUNCTIONS } from './columns';

/** A cursor on one row of a table. Columns count from 1, and one that the table lacks holds 0. */
export class Row {
  index = 0;

  constructor(
    private readonly file: string,
    private readonly table: string,
    private readonly matrix: Matrix,
    private readonly tableLine: number,
  ) {}

  get line(): number {
    return this.matrix.lines?.[this.index] ?? this.tableLine;
  }

  get width(): number {
    return this.matrix.columns;
  }

  fail(reason: string): never {
    throw new InputError(reason, { file: this.file, line: this.line });
  }

  number(column: number): number {
    const value = this.at(column);
    return Math.abs(value) <= GREATEST_NUMBER ? value : this.refuse(column, 'a finite number');
  }

  nonNegative(column: number): number {
    const value = this.number(column);
    return value >= 0 ? value : this.refuse(column, '0 or more');
  }

  /** An infinite limit is none. */
  limit(column: number): number | undefined {
    return Math.abs(this.at(column)) > GREATEST_NUMBER ? undefined : this.number(column);
  }

  /** For a rating or a base, where 0 too means none. */
  positive(column: number): number | undefined {
    const value = this.limit(column);
    return value !== undefined && value > 0 ? value : undefined;
  }

  holdsAny(first: number, last: number): boolean {
    for (let column = first; column <= last; column++) if (this.at(column) !== 0) return true;
    return false;
  }

  refuse(column: number, wanted: string): never {
    return this.fail(`column ${column} of the ${this.table} table must be ${wanted}, not ${this.at(column)}.`);
  }

  private at(column: number): number {
    const { columns, data } = this.matrix;
    // Adding 0 turns -0 into 0.
    return column > columns ? 0 : data[this.index * columns + column - 1] + 0;
  }
}

export class CaseStruct {
  readonly name: string;
  /** By name in lower case. Each is taken out as it is read, so that what is left can be reported. */
  readonly unread = new Map<string, Variable>();

  constructor(private readonly file: SourceFile) {
    const { name, outputs, statements } = parseScript(file);
    const interpreter = new Interpreter(file, INDEX_FUNCTIONS);
    interpreter.run(statements);
    this.name = name;
    // Version 1 of the format returns each table by itself.
    const returned = outputs.map((output) => output.toLowerCase());
    for (const [key, variable] of interpreter.variables) {
      const [root, ...fields] = key.toLowerCase().split('.');
      if (returned.includes(root)) this.unread.set(fields.join('.') || root, variable);
    }
  }

  fail(reason: string, line?: number): never {
    throw new InputError(reason, { file: this.file.name, line });
  }

  take(field: string): Variable | undefined {
    const variable = this.unread.get(field.toLowerCase());
    this.unread.delete(field.toLowerCase());
    return variable;
  }

  require(field: string): void {
    if (!this.unread.has(field.toLowerCase()))
      this.fail(`the file never sets mpc.${field}, so it is not a whole MATPOWER case.`);
  }

  positiveNumber(field: string): number | undefined {
    const variable = this.take(field);
    if (!variable) return undefined;
    const { value, line } = variable;
    const number = isMatrix(value) && value.data.length === 1 ? value.data[0] : NaN;
    return number > 0 && number < Infinity ? number : this.fail(`mpc.${field} must be one number above 0.`, line);
  }

  rowCount(field: string): number {
    const value = this.unread.get(field)?.value;
    return value !== undefined && isMatrix(value) ? value.rows : 0;
  }

  /** Reads each row of a table, which may be absent. */
  rows<Item>(field: string, leastColumns: number, read: (row: Row) => Item): Item[] {
    const variable = this.take(field);
    if (!variable) return [];
    const { value, line } = variable;
    if (!isMatrix(value)) this.fail(`mpc.${field} must be a table of numbers.`, line);
    const row = new Row(this.file.name, field, value, line);
    if (value.rows > 0 && value.columns < leastColumns) {
      row.fail(`the ${field} table needs ${leastColumns} columns, but has ${value.columns}.`);
    }
    const items: Item[] = [];
    for (; row.index < value.rows; row.index++) items.push(read(row));
    return items;
  }

  /** A list with one text for each row of `table`. Any other is left unread. */
  texts(field: string, table: string): string[] {
    const value = this.unread.get(field)?.value;
    if (!Array.isArray(value) || value.length !== this.rowCount(table)) return [];
    if (!value.every((item) => typeof item === 'string')) return [];
    this.take(field);
    return value;
  }
}
