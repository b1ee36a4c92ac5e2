// One reading of one meter.
import { z } from 'zod';

import { endSchema, id, positive } from '../network/fields';

/**
 * - `v` (pu) and `angle` (degrees) are of a bus.
 * - `p` (MW) and `q` (Mvar) flow into a branch, switch or DC line at `end`. With no `end` they flow out of a
 *   generator, or into a load; a shunt draws its MW and produces its Mvar; and at a bus they are generation less
 *   load, shunts left out.
 * - `i` (A) is the size of the current at one `end` of a branch.
 */
export const MEASUREMENT_KINDS = ['v', 'p', 'q', 'i', 'angle'] as const;
export type MeasurementKind = (typeof MEASUREMENT_KINDS)[number];

export const measurementSchema = z.strictObject({
  id,
  kind: z.enum(MEASUREMENT_KINDS),
  element: id,
  end: endSchema.optional(),
  value: z.number(),
  /** The meter's standard deviation, in the unit of its value. */
  sigma: positive,
});

export type Measurement = z.infer<typeof measurementSchema>;
