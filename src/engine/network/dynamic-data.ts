// What time-domain studies need to know.
import { z } from 'zod';

import { id, label, nonNegative, positive } from './fields';

/** A model by its usual name, such as GENROU, with its parameters by theirs, on the machine's base. */
const dynamicModelSchema = z.strictObject({ model: label, parameters: z.record(z.string(), z.number()) });

export const dynamicsSchema = z.strictObject({
  machine: dynamicModelSchema.optional(),
  exciter: dynamicModelSchema.optional(),
  governor: dynamicModelSchema.optional(),
  stabiliser: dynamicModelSchema.optional(),
});

/** A three-phase fault that the stability check screens: at `bus`, cleared by opening `opens`. */
export const listedFaultSchema = z.strictObject({
  id,
  name: label.optional(),
  bus: id,
  opens: z.array(id).default([]),
  /** How long the protection takes. */
  clearingS: positive,
  xPu: nonNegative.optional(),
});

export type DynamicModel = z.infer<typeof dynamicModelSchema>;
export type Dynamics = z.infer<typeof dynamicsSchema>;
export type ListedFault = z.infer<typeof listedFaultSchema>;
