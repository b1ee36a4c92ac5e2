import { z } from 'zod';

/** Ids travel in topics, URLs and one-line messages, so they are short and hold no control characters. */
export const id = z
  .string()
  .min(1)
  .max(120)
  .regex(/^\P{Cc}*$/u, 'an id cannot hold control characters');

export const label = z.string().max(200);
export const positive = z.number().positive();
export const nonNegative = z.number().nonnegative();

export const impedanceSchema = z.strictObject({ rPu: z.number().default(0), xPu: z.number() });
export const admittanceSchema = z.strictObject({ gPu: z.number().default(0), bPu: z.number().default(0) });

export const endSchema = z.enum(['from', 'to']);
export type End = z.infer<typeof endSchema>;
