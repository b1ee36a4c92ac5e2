import { z } from 'zod';

/** A timer cannot wait much longer than this. */
const LONGEST_S = 2_000_000;

export const seconds = z.number().positive().max(LONGEST_S);
export const delayS = z.number().nonnegative().max(LONGEST_S);
export const count = z.int().positive();
export const text = z.string().min(1);

/** Where a server listens. Port 0 takes any that is free. */
export const listener = (port: number) => ({
  host: text.default('127.0.0.1'),
  port: z.int().min(0).max(65_535).default(port),
});

export const tlsSchema = z.strictObject({ certificateFile: text, keyFile: text });
