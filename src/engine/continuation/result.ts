import { z } from 'zod';

export const marginResultSchema = z.object({
  /** `no-collapse`: the curve was followed as far as it is worth, and the margin is at least that given. */
  status: z.enum(['solved', 'no-collapse', 'base-case-unsolved']),
  /** What the growing loads draw, and the yielding units give, in the base case. */
  baseMw: z.number(),
  marginMw: z.number().nullable(),
  marginPct: z.number().nullable(),
  requiredPct: z.number(),
  /** What the supplying units can add within their limits, which the curve does not hold them to. Null if unlimited. */
  headroomMw: z.number().nullable(),
  /** Those whose voltage falls fastest at the nose, with their voltage there. */
  weakestBuses: z.array(z.object({ id: z.string(), baseVmPu: z.number(), vmPu: z.number() })),
  /** The units on a reactive limit at the nose, each with the first point of the curve from which it stays there. */
  limitedUnits: z.array(z.object({ id: z.string(), addedMw: z.number() })),
  /** Up to the nose, and some way back along the lower side. */
  curve: z.object({
    addedMw: z.array(z.number()),
    buses: z.array(z.object({ id: z.string(), vmPu: z.array(z.number()) })),
  }),
});

export type MarginResult = z.infer<typeof marginResultSchema>;
