// What Tieline refuses to read. A 100,000-bus case takes a fifth of the bytes at most, and a tenth of the rest.
export const LIMITS = {
  fileBytes: 256 * 2 ** 20,
  buses: 1_000_000,
  /** Rows of one table, or records of one file. */
  records: 4_000_000,
  /** Numbers that the statements of one MATPOWER file may write out or compute. */
  numbers: 60_000_000,
} as const;

export const overLimit = (limit: number, what: string): string =>
  `the file holds more than ${limit.toLocaleString('en')} ${what}, which is Tieline's limit.`;
