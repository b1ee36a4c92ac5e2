import { z } from 'zod';

const unitStatusSchema = z.object({
  id: z.string(),
  state: z
    .enum(['controlled', 'manual', 'below-minimum', 'no-telemetry', 'not-controllable'])
    .describe('`manual`: an operator has taken it. `below-minimum`: it is running up or down.'),
  outputMw: z.number().nullable(),
  setPointMw: z.number().nullable(),
  basePointMw: z.number().nullable(),
});

export const zoneStatusSchema = z.object({
  id: z.string().describe("An area with a scheduled export, or else its island's reference bus."),
  island: z.int().describe('0 is the largest.'),
  state: z.enum(['controlling', 'suspended', 'off']),
  reason: z.string().optional().describe('Why it is suspended.'),
  frequencyHz: z.number().nullable(),
  scheduledHz: z.number(),
  exportMw: z.number().nullable(),
  scheduledExportMw: z.number(),
  biasMwPerHz: z.number(),
  errorMw: z.number().nullable().describe('The area control error: positive with too much generation.'),
  units: z.array(unitStatusSchema),
});

export type UnitStatus = z.infer<typeof unitStatusSchema>;
export type ZoneStatus = z.infer<typeof zoneStatusSchema>;
