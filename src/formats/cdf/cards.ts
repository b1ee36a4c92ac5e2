// The cards of the IEEE Common Data Format: numbers in fixed columns.
import { InputError, type Place, quoted } from '../../engine/errors';
import { fortranNumber } from '../fortran-number';

/** Each field with the column on which it ends. It starts after the one before it, and the first after `start`. */
export interface CardLayout<Field extends string> {
  start: number;
  ends: Record<Field, number>;
}

/**
 * Published cases stray from their columns, so where a card has a word for every field, the blanks decide.
 * Where fields are empty or run together, the columns do.
 */
function cellsOf(text: string, bounds: number[]): string[] {
  const wordsUpTo = (end?: number) => text.slice(bounds[0], end).match(/\S+/g) ?? [];
  const inColumns = bounds.slice(1).map((end, k) => text.slice(bounds[k], end).trim());
  // A sequence number may follow the last field; it counts as a word only where the columns plainly fail.
  const strays = inColumns.some((cell) => /\s/.test(cell));
  const wordCount = wordsUpTo(strays ? undefined : bounds.at(-1)).length;
  return wordCount >= inColumns.length ? wordsUpTo() : inColumns;
}

export class Card<Field extends string> {
  private readonly cells: Record<Field, string>;

  constructor(
    text: string,
    readonly place: Required<Place>,
    { start, ends }: CardLayout<Field>,
  ) {
    const cells = cellsOf(text, [start, ...Object.values<number>(ends)]);
    this.cells = Object.fromEntries(Object.keys(ends).map((field, k) => [field, cells[k]])) as Record<Field, string>;
  }

  fail(reason: string): never {
    throw new InputError(reason, this.place);
  }

  /** An empty field holds 0. */
  number(field: Field): number {
    const value = this.cells[field] === '' ? 0 : fortranNumber(this.cells[field]);
    return Number.isNaN(value) ? this.refuse(field, 'a number') : value;
  }

  nonNegative(field: Field): number {
    return this.number(field) >= 0 ? this.number(field) : this.refuse(field, '0 or more');
  }

  positiveOrNone(field: Field): number | undefined {
    return this.number(field) > 0 ? this.number(field) : undefined;
  }

  code(field: Field, most: number): number {
    const value = this.number(field);
    return Number.isInteger(value) && value >= 0 && value <= most ? value : this.refuse(field, `from 0 to ${most}`);
  }

  require(field: Field): void {
    if (this.cells[field] === '') this.fail(`the ${field} is missing.`);
  }

  private refuse(field: Field, wanted: string): never {
    return this.fail(`the ${field} must be ${wanted}, not ${quoted(this.cells[field])}.`);
  }
}
