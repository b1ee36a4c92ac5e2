// What the load flow's controls need to know of transformers and shunts.
import { z } from 'zod';

import { id, label, nonNegative, positive } from './fields';

/** Hold the voltage of `bus` within a band. */
const voltageBandSchema = z.strictObject({ bus: id, minVmPu: positive, maxVmPu: positive });

/** Positions count from 1, at the least ratio or angle, in equal steps. */
const positions = z.int().min(2).max(10_000);

export const tapChangerSchema = z.strictObject({
  minRatio: positive,
  maxRatio: positive,
  positions,
  control: voltageBandSchema.optional(),
});

export const phaseShifterSchema = z.strictObject({
  minDeg: z.number(),
  maxDeg: z.number(),
  positions,
  /** Hold the active power into the `from` end within a band. */
  control: z.strictObject({ minMw: z.number(), maxMw: z.number() }).optional(),
});

/** The series impedance is multiplied by `factor + j·imaginary`, interpolated at the present ratio or shift. */
export const impedanceCorrectionSchema = z.strictObject({
  by: z.enum(['ratio', 'shiftDeg']),
  points: z.array(z.strictObject({ at: z.number(), factor: z.number(), imaginary: z.number().optional() })).min(1),
});

export const transformerSchema = z.strictObject({
  ratedMva: positive.optional(),
  /** The three legs of a three-winding transformer share a group. Each runs from its winding's bus to the star. */
  group: label.optional(),
  tapChanger: tapChangerSchema.optional(),
  phaseShifter: phaseShifterSchema.optional(),
  impedanceCorrection: impedanceCorrectionSchema.optional(),
});

/** Capacitor blocks (positive Mvar) and reactor blocks (negative) each switch on in the order listed. */
export const switchedShuntSchema = z.strictObject({
  blocks: z.array(z.strictObject({ steps: z.int().min(1).max(1000), mvar: z.number() })),
  control: voltageBandSchema.optional(),
});

/** A static var compensator: V = vmPu - slopePu·Q, with Q in per unit, while its susceptance is within limits. */
export const compensatorSchema = z.strictObject({
  minMvar: z.number(),
  maxMvar: z.number(),
  vmPu: positive,
  slopePu: nonNegative.default(0),
  regulatedBus: id.optional(),
});

/** The shares of a load that go with V (current) and V² (impedance); the rest is constant power. */
export const zipSchema = z.strictObject({
  pCurrent: z.number().default(0),
  pImpedance: z.number().default(0),
  qCurrent: z.number().default(0),
  qImpedance: z.number().default(0),
});

export type TapChanger = z.infer<typeof tapChangerSchema>;
export type PhaseShifter = z.infer<typeof phaseShifterSchema>;
export type Transformer = z.infer<typeof transformerSchema>;
export type SwitchedShunt = z.infer<typeof switchedShuntSchema>;
export type Compensator = z.infer<typeof compensatorSchema>;
export type Zip = z.infer<typeof zipSchema>;
