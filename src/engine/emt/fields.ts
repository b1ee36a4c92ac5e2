// The pieces that the elements' schemas share.
import { z } from 'zod';

import { id } from '../network/fields';

export const MOST_PHASES = 24;

/** One value for every phase, or a list with one for each. */
export const perPhase = <Value extends z.ZodType>(value: Value, what = 'number') =>
  z.union([value, z.array(value).min(1).max(MOST_PHASES)], `give one ${what}, or a list with one for each phase`);

/** A node, or one for each phase. `ground` is the reference. */
export const terminalSchema = perPhase(id, 'node name');
export type Terminal = z.infer<typeof terminalSchema>;

/** The same value in every phase with no coupling, sequence values, or a symmetric matrix. */
export const coupledSchema = z.union(
  [
    z.number(),
    z.strictObject({ positive: z.number(), zero: z.number() }),
    z.array(z.array(z.number()).max(MOST_PHASES)).min(1).max(MOST_PHASES),
  ],
  'give a number, the two numbers "positive" and "zero", or a matrix',
);
export type Coupled = z.infer<typeof coupledSchema>;

export const listOf = <Value>(value: Value | Value[]): Value[] => (Array.isArray(value) ? value : [value]);
