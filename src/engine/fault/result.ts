import { z } from 'zod';

import { endSchema } from '../network/fields';
import { openingSchema, prefaultSchema } from './options';

/** The bolted faults for which levels and duties are found. */
export const LEVEL_KINDS = ['three-phase', 'phase-to-earth', 'two-phase', 'two-phase-to-earth'] as const;

/** Null where the base voltage is unknown. */
const ka = z.number().nullable();
const impedance = z.object({ rPu: z.number(), xPu: z.number() }).nullable();

/** Each is of the largest phase current. MVA is √3 times that current times the base voltage. */
const levelsSchema = z.object({
  threePhaseMva: z.number(),
  phaseToEarthMva: z.number(),
  twoPhaseMva: z.number(),
  twoPhaseToEarthMva: z.number(),
  threePhaseKa: ka,
  phaseToEarthKa: ka,
  twoPhaseKa: ka,
  twoPhaseToEarthKa: ka,
});

const busLevelSchema = z.object({
  id: z.string(),
  ...levelsSchema.shape,
  /** The Thévenin impedances. Null at a dead bus, and in the zero sequence where there is no path to earth. */
  positive: impedance,
  negative: impedance,
  zero: impedance,
  /** For IEC 60909: κ, and the peak currents. */
  peak: z
    .object({ factor: z.number(), threePhaseKa: ka, phaseToEarthKa: ka, twoPhaseKa: ka, twoPhaseToEarthKa: ka })
    .optional(),
});

const dutySchema = z.object({
  element: z.string(),
  /** Of a branch or a DC line. */
  end: endSchema.optional(),
  bus: z.string(),
  dutyKa: z.number(),
  ratingKa: z.number(),
  dutyPct: z.number(),
  /** The worst fault: its kind, and the bus or element that it lies on. */
  kind: z.enum(LEVEL_KINDS),
  faultOn: z.string(),
  /** Whether it is worst once the other breakers round the fault have opened. */
  lastToClear: z.boolean(),
});

const strengthSchema = z.object({
  id: z.string(),
  /** What the rest of the network's machines give at its bus. */
  networkMva: z.number(),
  shortCircuitRatio: z.number(),
});

const three = z.array(z.number()).length(3);
/** Phases a, b, c; sequences zero, positive, negative. */
const phasorsSchema = z.object({ phasePu: three, phaseDeg: three, sequencePu: three, sequenceDeg: three });
const currentSchema = phasorsSchema.extend({ phaseKa: three.nullable() });

const stepSchema = z.object({
  /** What has just opened. The first step has none. */
  opened: openingSchema.optional(),
  /** Into a fault, and its voltage to earth; along the conductors at a break, and the voltage across it. */
  faults: z.array(z.object({ element: z.string(), kind: z.string(), current: currentSchema, voltage: phasorsSchema })),
  buses: z.array(z.object({ id: z.string(), voltage: phasorsSchema })),
  /** Into each end. */
  branches: z.array(z.object({ id: z.string(), from: currentSchema, to: currentSchema })),
  /** Into the `from` end. */
  switches: z.array(z.object({ id: z.string(), current: currentSchema })),
  /** Out of a generator; into a load or a shunt. */
  generators: z.array(z.object({ id: z.string(), current: currentSchema })),
  loads: z.array(z.object({ id: z.string(), current: currentSchema })),
  shunts: z.array(z.object({ id: z.string(), current: currentSchema })),
});

export const faultResultSchema = z.object({
  status: z.enum(['solved', 'failed']),
  reason: z.string().optional(),
  prefault: prefaultSchema,
  assumptions: z.array(z.object({ message: z.string(), elements: z.array(z.string()) })),
  buses: z.array(busLevelSchema),
  /** The closed breakers that have a rating, worst first. */
  breakers: z.array(dutySchema),
  generators: z.array(strengthSchema),
  lineEnds: z.array(z.object({ id: z.string(), openEnd: endSchema, ...levelsSchema.shape })),
  /** The named faults: as they strike, and after each opening. */
  steps: z.array(stepSchema),
});

export type FaultResult = z.infer<typeof faultResultSchema>;
export type Levels = z.infer<typeof levelsSchema>;
export type BusLevel = z.infer<typeof busLevelSchema>;
export type Duty = z.infer<typeof dutySchema>;
export type Phasors = z.infer<typeof phasorsSchema>;
export type Current = z.infer<typeof currentSchema>;
export type Step = z.infer<typeof stepSchema>;
