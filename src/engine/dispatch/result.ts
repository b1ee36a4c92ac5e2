import { z } from 'zod';

import { violationSchema } from '../network/violations';
import { lossVersionSchema } from './options';

const id = z.string();

const limitSchema = z.object({
  kind: z.enum(['balance', 'line', 'flowgate', 'interchange', 'outage', 'reserve']),
  /** A branch, flowgate or area; for the balance and the reserve, the island's reference bus. */
  element: id,
  /** The branch or unit after whose loss the limit holds. */
  outage: id.optional(),
  state: z.enum(['binding', 'violated', 'clear']),
  valueMw: z.number(),
  /** The nearer of its limits, with the value's sign convention. */
  limitMw: z.number(),
  /** What one more MW of room would save. */
  shadowPricePerMwh: z.number(),
});

const unitLimitSchema = z.enum(['minimum', 'maximum', 'ramp-down', 'ramp-up', 'must-run', 'fixed']);

const generatorSchema = z.object({
  id,
  /** Its place in `islands`. Left out for a unit that is not running. */
  island: z.int().optional(),
  /** The base point. */
  pMw: z.number(),
  presentMw: z.number(),
  /** Its share of a change in its island's demand. */
  participation: z.number(),
  costPerHour: z.number(),
  incrementalCostPerMwh: z.number().optional(),
  /** 1 / (1 - incremental loss) */
  penaltyFactor: z.number(),
  reserveMw: z.number(),
  /** What holds it, and what one more MW of room there would save. */
  limit: unitLimitSchema.optional(),
  shadowPricePerMwh: z.number(),
});

const acCheckSchema = z.object({
  status: z.enum(['passed', 'failed', 'diverged']),
  rounds: z.int(),
  maxLoadingPct: z.number().optional(),
  /** Ratings and flowgates that the last load flow passes. */
  violations: z.array(violationSchema.extend({ outage: id.optional() })),
});

export const dispatchResultSchema = z.object({
  /**
   * `infeasible`: no schedule meets every limit, and this one violates least. `insecure`: the schedule fails its AC
   * check, or a limit that Kirchmayer's method ignores. `unsettled`: the iterations ran out.
   */
  status: z.enum(['optimal', 'infeasible', 'insecure', 'unsettled']),
  reason: z.string().optional(),
  /** What was done otherwise than asked, and why. */
  notes: z.array(z.string()),
  method: z.string(),
  lossVersion: lossVersionSchema.optional(),
  iterations: z.int(),
  costPerHour: z.number(),
  /** Of the present outputs, with their imbalance bought or sold at the price of energy. */
  presentCostPerHour: z.number(),
  savingPerHour: z.number(),
  generationMw: z.number(),
  lossesMw: z.number(),
  /** On dead buses, and so left out of the demand. */
  lostLoadMw: z.number(),
  generators: z.array(generatorSchema),
  islands: z.array(
    z.object({
      reference: id,
      demandMw: z.number(),
      lossesMw: z.number(),
      generationMw: z.number(),
      reserveMw: z.number(),
      energyPricePerMwh: z.number(),
    }),
  ),
  /** Those that were watched: violated first, then by shadow price. */
  limits: z.array(limitSchema),
  /** Limits that cannot all be met within the units' ranges. */
  conflicts: z.array(limitSchema),
  /** Energised buses. The price is the sum of its three parts. */
  buses: z.array(
    z.object({
      id,
      pricePerMwh: z.number(),
      energyPerMwh: z.number(),
      lossPerMwh: z.number(),
      congestionPerMwh: z.number(),
    }),
  ),
  /** The flows that the dispatch expects of its schedule. */
  branches: z.array(z.object({ id, pFromMw: z.number() })),
  acCheck: acCheckSchema.optional(),
});

export type LimitResult = z.infer<typeof limitSchema>;
export type UnitLimit = z.infer<typeof unitLimitSchema>;
export type GeneratorResult = z.infer<typeof generatorSchema>;
export type AcCheck = z.infer<typeof acCheckSchema>;
export type DispatchResult = z.infer<typeof dispatchResultSchema>;
export type AcViolation = AcCheck['violations'][number];
