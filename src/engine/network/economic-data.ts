// What the dispatch needs to know.
import { z } from 'zod';

import { id, label, nonNegative } from './fields';

/** Money per hour against output. */
export const costSchema = z.discriminatedUnion('kind', [
  /** coefficients[k] multiplies MW to the power k. */
  z.strictObject({ kind: z.literal('polynomial'), coefficients: z.array(z.number()).min(1) }),
  z.strictObject({
    kind: z.literal('piecewise-linear'),
    points: z.array(z.strictObject({ mw: z.number(), perHour: z.number() })).min(2),
  }),
  /** An incremental cost that is linear between its points; `perHour` is the cost at the first. */
  z.strictObject({
    kind: z.literal('piecewise-quadratic'),
    perHour: z.number(),
    points: z.array(z.strictObject({ mw: z.number(), perMwh: z.number() })).min(2),
  }),
]);

export const generatorEconomics = {
  cost: costSchema.optional(),
  rampMwPerMin: nonNegative.optional(),
  /** A fixed unit keeps its present output. */
  fixed: z.boolean().optional(),
  /** The least output that is needed of it, as for local voltage or by contract, where that is above `minMw`. */
  mustRunMw: z.number().optional(),
  /** The most spinning reserve that it may be counted on for. */
  maxReserveMw: nonNegative.optional(),
};

/** A limit on the signed sum of the active power into the `from` ends of some branches. */
export const flowgateSchema = z.strictObject({
  id,
  name: label.optional(),
  terms: z.array(z.strictObject({ branch: id, sign: z.number().default(1) })).min(1),
  minMw: z.number().optional(),
  maxMw: z.number().optional(),
});

export type Cost = z.infer<typeof costSchema>;
export type Flowgate = z.infer<typeof flowgateSchema>;
