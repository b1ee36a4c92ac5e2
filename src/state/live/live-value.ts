import { z } from 'zod';

import { endSchema } from '../../engine/network/fields';
import { type Point, QUALITIES, QUANTITIES, type Quantity } from '../../telemetry/point';
import { time } from '../journal/entry';

export const overrideSchema = z.object({ value: z.number(), reason: z.string(), user: z.string(), at: time });

export const pointValueSchema = z.object({
  id: z.string(),
  element: z.string(),
  end: endSchema.optional(),
  quantity: z.enum(Object.keys(QUANTITIES) as [Quantity]),
  unit: z.string(),
  link: z.string(),
  address: z.string(),
  value: z.number().nullable().describe('The last value known, whatever its quality. A breaker is 1 when closed.'),
  quality: z.enum(QUALITIES),
  reason: z.string().optional().describe('Why the quality is not good.'),
  sourceTime: time.nullable(),
  arrivalTime: time.nullable(),
  override: overrideSchema
    .extend({ fieldValue: z.number().nullable(), fieldQuality: z.enum(QUALITIES) })
    .optional()
    .describe('A manual entry, and what the field says meanwhile.'),
});

export type Override = z.infer<typeof overrideSchema>;
export type PointValue = z.infer<typeof pointValueSchema>;

/** A breaker or switch has a new position: 1 for closed, 0 for open, null while unknown. */
export interface StatusChange {
  point: Point;
  before: number | null;
  after: number | null;
  /** An override was set or removed. */
  byHand: boolean;
}

/** The values of a model's points at one moment, in the order of its list. NaN stands for none. */
export interface Scan {
  /** A meter has a value only while it can be trusted. A breaker or tap stays where it was last known to be. */
  values: Float64Array;
  /** The share of the points that are good or manual. */
  goodShare: number;
}
