import { z } from 'zod';

import { endSchema } from '../network/fields';
import { stateReportSchema } from '../network/state-report';
import { MEASUREMENT_KINDS } from './measurement';
import { memorySchema, switchingSchema, tapEstimateSchema } from './memory';

const id = z.string();

/** Values are in `unit`. */
const residualSchema = z.object({
  id,
  kind: z.enum(MEASUREMENT_KINDS),
  element: id,
  end: endSchema.optional(),
  unit: z.string(),
  value: z.number(),
  estimate: z.number(),
  normalisedResidual: z.number(),
  use: z.enum(['used', 'critical', 'rejected', 'unused']),
});

const suspectSchema = residualSchema.extend({
  /** `healing`: it agrees again, but not yet for long enough. */
  verdict: z.enum(['gross', 'reversed', 'biased', 'healing']),
  /** Of a biased meter: by how much it reads high. */
  bias: z.number().optional(),
  /** Other meters that might be the wrong one instead. */
  lookalikes: z.array(id),
  confirmed: z.boolean(),
});

const doubtSchema = z.object({
  kind: z.enum(['diverged', 'inconsistent', 'unobservable', 'ambiguous']),
  buses: z.array(id),
  confirmed: z.boolean(),
});

/** `closed` is what the flows say. The estimate takes it so if it is `corrected`. */
const topologyErrorSchema = switchingSchema.extend({ corrected: z.boolean(), confirmed: z.boolean() });

const pseudoMeasurementSchema = z.object({
  kind: z.enum(['p', 'q', 'v']),
  bus: id,
  /** The units, loads and DC lines whose generation less load it is. */
  elements: z.array(id),
  unit: z.string(),
  value: z.number(),
  sigma: z.number(),
  source: z.enum(['last-estimate', 'schedule']),
});

export const estimateResultSchema = z.object({
  status: z.enum(['solved', 'untrusted', 'diverged']),
  /** Why it cannot be trusted. */
  reason: z.string().optional(),
  /** The telemetry is out of step after an event, so the state is a load flow from the last good one. */
  settling: z.boolean(),
  iterations: z.int(),
  ...stateReportSchema.shape,
  dcLines: z.array(
    z.object({ id, pFromMw: z.number(), qFromMvar: z.number(), pToMw: z.number(), qToMvar: z.number() }),
  ),
  islands: z.array(z.object({ references: z.array(id), busCount: z.int(), solved: z.boolean() })),
  /** Over the meters in use. `probability` is the chance that noise alone fits as badly. */
  fit: z.object({ used: z.int(), chiSquare: z.number(), degreesOfFreedom: z.number(), probability: z.number() }),
  rejected: z.array(id),
  critical: z.array(id),
  unused: z.array(z.object({ id, reason: z.string() })),
  suspects: z.array(suspectSchema),
  /** Where the estimate is not to be relied on. */
  doubts: z.array(doubtSchema),
  pseudoMeasurements: z.array(pseudoMeasurementSchema),
  topologyErrors: z.array(topologyErrorSchema),
  taps: z.array(tapEstimateSchema),
  residuals: z.array(residualSchema).optional(),
  /** The option `memory` of the next estimate. */
  memory: memorySchema,
});

export type EstimateResult = z.infer<typeof estimateResultSchema>;
export type Residual = z.infer<typeof residualSchema>;
export type Suspect = z.infer<typeof suspectSchema>;
export type Doubt = z.infer<typeof doubtSchema>;
export type TopologyError = z.infer<typeof topologyErrorSchema>;
export type PseudoMeasurement = z.infer<typeof pseudoMeasurementSchema>;
