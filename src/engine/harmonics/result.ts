import { z } from 'zod';

import { ELEMENT_KINDS } from '../three-phase/model';
import { outcomeFields } from '../three-phase/result';

const spectrumSchema = z.object({
  phase: z.string(),
  magnitudesPu: z.array(z.number()).describe('One for each of the orders.'),
  anglesDeg: z.array(z.number()),
  rmsPu: z.number(),
  thdPct: z.number().nullable().describe('Null where there is no fundamental.'),
});

const busSchema = z.object({
  id: z.string(),
  baseKv: z.number(),
  thdPct: z.number().describe('Of the worst phase.'),
  limitPct: z.number().nullable().describe('Of IEEE 519. Null where the base voltage is unknown.'),
  phases: z.array(spectrumSchema),
});

const currentSchema = z.object({
  id: z.string(),
  kind: z.enum(ELEMENT_KINDS),
  bus: z.string(),
  baseA: z.number().nullable().describe('The amperes of 1 pu.'),
  phases: z.array(spectrumSchema),
});

const couplingPointSchema = z.object({
  element: z.string(),
  bus: z.string(),
  demandPu: z.number(),
  shortCircuitRatio: z.number(),
  tddPct: z.number().describe('The total demand distortion of the worst phase.'),
  limitPct: z.number().nullable(),
});

const violationSchema = z.object({
  quantity: z.enum(['voltage', 'current']),
  element: z.string(),
  phase: z.string(),
  order: z.number().nullable().describe('Null for the total distortion.'),
  valuePct: z.number(),
  limitPct: z.number(),
});

export const harmonicsResultSchema = z.object({
  ...outcomeFields,
  method: z.enum(['coupled', 'direct']),
  iterations: z.int(),
  orders: z.array(z.number()).describe('Rising. Those at which nothing flows are left out.'),
  buses: z.array(busSchema),
  currents: z.array(currentSchema).describe('From the bus into the element.'),
  couplingPoints: z.array(couplingPointSchema),
  violations: z.array(violationSchema).describe('Of IEEE 519, each in its worst phase; the worst first.'),
});

export type HarmonicsResult = z.infer<typeof harmonicsResultSchema>;
export type PhaseSpectrum = z.infer<typeof spectrumSchema>;
export type Violation = z.infer<typeof violationSchema>;
