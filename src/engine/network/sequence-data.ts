// What fault studies need to know. Branches are on the system base, machines on their own.
import { z } from 'zod';

import { id, impedanceSchema, positive } from './fields';

const windingSchema = z.strictObject({
  connection: z.enum(['earthed-star', 'star', 'delta']),
  earthing: impedanceSchema.optional(),
});

export const branchSequenceSchema = z.strictObject({
  zero: impedanceSchema.optional(),
  /** The whole line's zero-sequence charging. */
  zeroBPu: z.number().optional(),
  fromWinding: windingSchema.optional(),
  toWinding: windingSchema.optional(),
  /** The `to` side lags by 30° times this, over and above `shiftDeg`. */
  clock: z.int().min(0).max(11).optional(),
});

export const generatorSequenceSchema = z.strictObject({
  /** Subtransient. */
  positive: impedanceSchema.optional(),
  negative: impedanceSchema.optional(),
  zero: impedanceSchema.optional(),
  /** Left out, the neutral is not earthed. */
  earthing: impedanceSchema.optional(),
  /** An inverter's fault current, as a multiple of its rated current. */
  currentLimitPu: positive.optional(),
});

/** Of a load or a shunt. */
export const shuntSequenceSchema = z.strictObject({
  zeroGMw: z.number().default(0),
  zeroBMvar: z.number().default(0),
});

/** Zero-sequence mutual impedance of two lines, both taken from their `from` to their `to` end. */
export const mutualCouplingSchema = z.strictObject({ first: id, second: id, ...impedanceSchema.shape });
