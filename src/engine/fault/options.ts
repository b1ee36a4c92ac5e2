import { z } from 'zod';

import { endSchema, id, nonNegative, positive } from '../network/fields';

const MOST_EVENTS = 50;

const shuntKindSchema = z.enum([
  'three-phase',
  'three-phase-to-earth',
  'phase-to-earth',
  'two-phase',
  'two-phase-to-earth',
]);
const phasesSchema = z.enum(['a', 'b', 'c', 'ab', 'bc', 'ca', 'abc']);
const alongPct = z.number().min(0).max(100);

const shuntFaultSchema = z.strictObject({
  kind: shuntKindSchema,
  /** A bus, or with `alongPct` a branch. */
  element: id,
  alongPct: alongPct.optional(),
  phases: phasesSchema.optional(),
  /** The fault impedance, in either unit. */
  rPu: nonNegative.optional(),
  xPu: nonNegative.optional(),
  rOhm: nonNegative.optional(),
  xOhm: nonNegative.optional(),
  /** In each faulted phase, besides. */
  phaseRPu: nonNegative.optional(),
  phaseXPu: nonNegative.optional(),
});

const openConductorSchema = z.strictObject({
  kind: z.literal('open-conductor'),
  element: id,
  end: endSchema.optional(),
  /** Those that are open. */
  phases: phasesSchema.exclude(['abc']).optional(),
});

export const openingSchema = z.strictObject({ element: id, end: endSchema.optional() });

export const scenarioSchema = z.strictObject({
  /** All at once. */
  faults: z
    .array(z.discriminatedUnion('kind', [shuntFaultSchema, openConductorSchema]))
    .max(MOST_EVENTS)
    .default([]),
  /** Breakers that open one after another, while the faults last. */
  openings: z.array(openingSchema).max(MOST_EVENTS).default([]),
});

export const prefaultSchema = z.enum(['solved', 'flat', 'iec60909', 'unloaded']);

export const faultOptionsSchema = z.strictObject({
  prefault: prefaultSchema.default('solved').describe('the state before the fault'),
  voltageFactor: positive.max(2).optional().describe('c, for all states but solved; 1.1 for iec60909, and else 1'),
  allBuses: z.boolean().optional().describe('levels at all buses, and breaker duties; on unless a fault is named'),
  breakerKa: positive.optional().describe('the rating of each breaker that has none'),
  lineEnds: z.boolean().default(false).describe('also the level at each branch end, with that end open'),
  at: id.optional().describe('study one fault in detail, at this element'),
  kind: z
    .enum([...shuntKindSchema.options, 'open-conductor'])
    .optional()
    .describe('its kind, three-phase unless given'),
  phases: phasesSchema.optional().describe('the phases that are faulted or open'),
  alongPct: alongPct.optional().describe("its place on a branch, from the branch's from end"),
  end: endSchema.optional().describe('where a conductor of a branch is open'),
  rOhm: nonNegative.optional().describe('the fault resistance'),
  xOhm: nonNegative.optional().describe('the fault reactance'),
  rPu: nonNegative.optional().describe('the fault resistance in per unit'),
  xPu: nonNegative.optional().describe('the fault reactance in per unit'),
  thenOpen: z
    .array(id)
    .max(MOST_EVENTS)
    .default([])
    .describe('what opens in turn during the fault: ID, ID:from or ID:to'),
  ...scenarioSchema.shape,
});

export type Prefault = z.infer<typeof prefaultSchema>;
export type ShuntFault = z.infer<typeof shuntFaultSchema>;
export type OpenConductor = z.infer<typeof openConductorSchema>;
export type Opening = z.infer<typeof openingSchema>;
export type Scenario = z.infer<typeof scenarioSchema>;
export type FaultOptions = z.infer<typeof faultOptionsSchema>;
export type FaultOptionsInput = z.input<typeof faultOptionsSchema>;
