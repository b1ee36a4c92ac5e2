const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;

/** The range of single precision. Within it, converting a record's units cannot overflow. */
export const GREATEST_NUMBER = 3.4e38;

/** A decimal number, whose exponent may be written with D; NaN for anything else. */
export function fortranNumber(text: string): number {
  if (!NUMBER.test(text)) return NaN;
  const direct = Number(text);
  const value = Number.isNaN(direct) ? Number(text.replace(/d/i, 'e')) : direct;
  if (Math.abs(value) > GREATEST_NUMBER) return NaN;
  return Math.abs(value) < 1 / GREATEST_NUMBER ? 0 : value;
}
