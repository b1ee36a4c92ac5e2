import { z } from 'zod';

import { endSchema, id, nonNegative, positive } from '../network/fields';
import { circuitSchema, loadConnection, partsSchema } from './schema';

/** What every phase-by-phase study runs on: a circuit of its own, or else the network with these changes. */
export const subjectOptions = {
  circuit: circuitSchema.optional(),
  /** Parts to add. One with the id of a network's branch, unit, load or shunt takes its place. */
  add: partsSchema.optional(),
  unbalancedLoads: z.array(id).default([]).describe("the case's loads that divide as in --shares"),
  shares: z
    .array(nonNegative)
    .length(3)
    .refine((shares) => shares.some((share) => share > 0), 'the shares cannot all be zero')
    .default([40, 35, 25])
    .describe('the proportions of their three branches'),
  connection: loadConnection.default('delta').describe('how they are connected'),
  openBranch: id.optional().describe("a case's branch that has some phases open"),
  openPhases: z
    .array(z.enum(['a', 'b', 'c']))
    .min(1)
    .max(2)
    .default(['a'])
    .describe('those phases'),
  openEnd: endSchema.default('from').describe('the end at which they are open'),
};

export const newtonOptions = {
  tolerancePu: z.number().min(1e-12).max(1).default(1e-8).describe('the largest current mismatch of a solution'),
  maxIterations: z.int().min(1).max(1000).default(30).describe('the most Newton steps'),
};

export const threePhaseOptionsSchema = z.strictObject({
  ...subjectOptions,
  unbalanceLimitPct: positive.default(2).describe('the most negative-sequence voltage that is allowed'),
  ...newtonOptions,
});

export type SubjectOptions = z.infer<z.ZodObject<typeof subjectOptions>>;
export type ThreePhaseOptions = z.infer<typeof threePhaseOptionsSchema>;
export type ThreePhaseOptionsInput = z.input<typeof threePhaseOptionsSchema>;
