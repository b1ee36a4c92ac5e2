import { z } from 'zod';

import { id, positive } from '../../network/fields';
import { coupledSchema, terminalSchema } from '../fields';

export const lineSchema = z.strictObject({
  type: z.literal('line'),
  id,
  model: z.enum(['pi', 'bergeron']).default('bergeron'),
  from: terminalSchema,
  to: terminalSchema,
  lengthKm: positive,
  ohmPerKm: coupledSchema.default(0),
  henryPerKm: coupledSchema,
  faradPerKm: coupledSchema,
  siemensPerKm: coupledSchema.default(0),
  /** Of a π line. */
  sections: z.int().min(1).max(1000).default(1),
  /** Of a Bergeron line. */
  losses: z.enum(['lumped', 'distortionless']).default('lumped'),
  /** Rounds a Bergeron line's travel times to whole steps, which keeps fronts steep. */
  roundDelay: z.boolean().default(false),
});
export type Line = z.infer<typeof lineSchema>;
