import { z } from 'zod';

import { outcomeFields } from '../three-phase/result';

const curveSchema = z.object({
  bus: z.string().describe('Where the current is injected.'),
  to: z.string().describe('Where the voltage is taken: the same bus, but for a transfer impedance.'),
  impedancePu: z.array(z.number()),
  impedanceOhm: z.array(z.number()).nullable().describe('Null where a base voltage is unknown.'),
  angleDeg: z.array(z.number()),
});

const resonanceSchema = z.object({
  bus: z.string(),
  kind: z.enum(['parallel', 'series']),
  order: z.number(),
  frequencyHz: z.number(),
  impedancePu: z.number(),
  impedanceOhm: z.number().nullable(),
  amplification: z.number().describe('Against the order times the impedance at the fundamental.'),
});

export const scanResultSchema = z.object({
  ...outcomeFields,
  injection: z.string(),
  orders: z.array(z.number()),
  frequenciesHz: z.array(z.number()),
  curves: z.array(curveSchema),
  resonances: z.array(resonanceSchema),
});

export type ScanResult = z.infer<typeof scanResultSchema>;
export type Resonance = z.infer<typeof resonanceSchema>;
