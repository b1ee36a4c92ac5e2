import { z } from 'zod';

import { id } from '../network/fields';
import { measurementSchema } from './measurement';
import { memorySchema } from './memory';

export const estimateOptionsSchema = z.strictObject({
  measurements: z.array(measurementSchema).default([]),
  /** Among 65,000 sound meters, noise alone passes 5 in one estimate of 27, and 3 at 175 meters in each. */
  threshold: z.number().min(2).max(1e6).default(5).describe('the normalised residual above which a meter is rejected'),
  taps: z.array(id).default([]).describe('the transformers whose taps are estimated'),
  checkTopology: z.boolean().default(true).describe('correct breakers whose status the flows contradict'),
  residuals: z.boolean().default(false).describe("list every measurement's estimate and residual"),
  /** From the result before, when estimates follow one another. */
  memory: memorySchema.optional(),
});

export type EstimateOptions = z.infer<typeof estimateOptionsSchema>;
export type EstimateOptionsInput = z.input<typeof estimateOptionsSchema>;
