import { z } from 'zod';

import { flowgateSchema } from '../network/economic-data';
import { id, nonNegative } from '../network/fields';

export const lossVersionSchema = z.enum(['I', 'II', 'III']);

/** Holds `branch` within its emergency rating after the loss of `outage`, which is a branch or a unit. */
const outageLimitSchema = z.strictObject({ outage: id, branch: id });

/** From an earlier result. It saves steps and changes no limit, so ids that the model has lost are passed over. */
const warmStartSchema = z.strictObject({
  generators: z.array(z.strictObject({ id, pMw: z.number() })),
  limits: z.array(z.strictObject({ element: id, outage: id.optional() })).default([]),
});

export const dispatchOptionsSchema = z.strictObject({
  method: z
    .enum(['gradient-projection', 'kirchmayer'])
    .default('gradient-projection')
    .describe("the solver; Kirchmayer's holds only the units' limits"),
  losses: z.enum(['none', 'formula']).default('formula').describe('the lossless DC problem, or the loss formula'),
  lossVersion: lossVersionSchema.default('I').describe('the version of the loss formula'),
  security: z
    .enum(['none', 'base', 'n-1'])
    .default('base')
    .describe('hold no ratings, those of the intact grid, or also those after any one branch outage'),
  outageRating: z.enum(['normal', 'emergency']).default('normal').describe('the rating that n-1 holds after an outage'),
  intervalMin: z.number().positive().optional().describe('hold ramp rates over an interval of so many minutes'),
  reserveMw: nonNegative.default(0).describe('the spinning reserve to keep'),
  interchange: z.boolean().default(false).describe("hold the areas' scheduled exports"),
  acCheck: z.boolean().default(false).describe('check by AC load flow, and tighten until the MVA ratings hold'),
  flowgates: z.array(flowgateSchema).default([]),
  outageLimits: z.array(outageLimitSchema).default([]),
  warmStart: warmStartSchema.optional(),
});

export type LossVersion = z.infer<typeof lossVersionSchema>;
export type OutageLimit = z.infer<typeof outageLimitSchema>;
export type DispatchOptions = z.infer<typeof dispatchOptionsSchema>;
export type DispatchOptionsInput = z.input<typeof dispatchOptionsSchema>;
