const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;

/** A finite decimal number, whose exponent may be written with D; NaN for anything else. */
export function fortranNumber(text: string): number {
  if (!NUMBER.test(text)) return NaN;
  const direct = Number(text);
  const value = Number.isNaN(direct) ? Number(text.replace(/d/i, 'e')) : direct;
  // Adding 0 turns -0 into 0.
  return Number.isFinite(value) ? value + 0 : NaN;
}
