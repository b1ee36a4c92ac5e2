// What fault studies need to know. Branches are on the system base, machines on their own.
import { z } from 'zod';

import { admittanceSchema, id, impedanceSchema, nonNegative, positive } from './fields';

const windingSchema = z.strictObject({
  connection: z.enum(['earthed-star', 'star', 'delta']),
  /** The neutral's own impedance, on the base of the winding's bus. Left out, the earthing is solid. */
  earthing: impedanceSchema.optional(),
  /** From the nameplate, for IEC 60909. */
  ratedKv: positive.optional(),
});

export const branchSequenceSchema = z.strictObject({
  zero: impedanceSchema.optional(),
  /** The whole line's zero-sequence charging. */
  zeroBPu: z.number().optional(),
  /** Further paths to earth at the ends, such as a line reactor or an earthing transformer. */
  zeroFromShunt: admittanceSchema.optional(),
  zeroToShunt: admittanceSchema.optional(),
  fromWinding: windingSchema.optional(),
  toWinding: windingSchema.optional(),
  /** The `to` side lags by 30° times this, over and above `shiftDeg`. */
  clock: z.int().min(0).max(11).optional(),
  /** The MVA base of a transformer's nameplate impedance; for one leg of three, of that to the next winding. */
  pairMva: positive.optional(),
  /** The `to` winding's own ratio, by whose square a PSS/E impedance was multiplied. A `.seq` file's are too. */
  toRatio: positive.optional(),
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
  /** The voltage base of these values. Left out, that of the bus. */
  ratedKv: positive.optional(),
  /** For IEC 60909: cos φ, how far above `ratedKv` it is run, and the transformer with which it forms a unit. */
  ratedPowerFactor: positive.max(1).optional(),
  voltageRangePct: nonNegative.optional(),
  unitTransformer: id.optional(),
});

/** Induction motors, which feed a fault for its first cycles. */
const motorSchema = z.strictObject({
  ratedMva: positive,
  ratedKv: positive.optional(),
  /** As a multiple of the rated current. */
  lockedRotorCurrentPu: positive.default(5),
  rOverX: nonNegative.default(0.1),
});

/** Of a load or a shunt, at 1 pu: MW consumed, and Mvar produced. */
export const shuntSequenceSchema = z.strictObject({
  zeroGMw: z.number().default(0),
  zeroBMvar: z.number().default(0),
  /** Of a switched shunt: what one step of each block adds to `zeroBMvar`. */
  zeroStepMvar: z.array(z.number()).optional(),
  /** Of a load. Left out, as in the positive sequence. */
  negative: z.strictObject({ gMw: z.number(), bMvar: z.number() }).optional(),
  motor: motorSchema.optional(),
});

/** A stretch of a line, as shares of its length from its `from` end. */
const spanSchema = z
  .strictObject({ start: nonNegative, end: positive.max(1) })
  .refine(({ start, end }) => start < end, 'a span must start before it ends');

/**
 * Zero-sequence mutual impedance of two lines, both taken from their `from` to their `to` end: its reactance is
 * negative where they run against each other. They are neighbours all along, or only over the spans given.
 */
export const mutualCouplingSchema = z.strictObject({
  first: id,
  second: id,
  ...impedanceSchema.shape,
  firstSpan: spanSchema.optional(),
  secondSpan: spanSchema.optional(),
});

export type Winding = z.infer<typeof windingSchema>;
export type BranchSequence = z.infer<typeof branchSequenceSchema>;
export type GeneratorSequence = z.infer<typeof generatorSequenceSchema>;
export type ShuntSequence = z.infer<typeof shuntSequenceSchema>;
export type MutualCoupling = z.infer<typeof mutualCouplingSchema>;
