import { z } from 'zod';

import { FAST_CONTROLS, controlsSchema } from '../flow/options';
import { actionSchema } from '../network/actions';
import { endSchema, id, label, nonNegative, positive } from '../network/fields';

const OUTAGE_SETS = ['branches', 'transformers', 'generators', 'loads', 'busbars', 'shunts', 'dc-lines'] as const;

/** An outage of the user's own. All of its parts happen together. */
export const listedOutageSchema = z
  .strictObject({
    id,
    name: label.optional(),
    open: z.array(id).default([]),
    /** Breakers that fail to open: a switch, or the breaker of a terminal. A branch needs its `end`. */
    stuck: z.array(z.strictObject({ element: id, end: endSchema.optional() })).default([]),
    /** Anything else, such as what a protection scheme does. */
    actions: z.array(actionSchema).default([]),
  })
  .refine(({ open, stuck, actions }) => open.length + stuck.length + actions.length > 0, {
    error: 'an outage needs something in "open", "stuck" or "actions"',
  });

export const contingencyOptionsSchema = z.strictObject({
  outages: z
    .array(z.enum(OUTAGE_SETS))
    .default([...OUTAGE_SETS])
    .describe('the kinds of equipment to take out, one at a time'),
  list: z.array(listedOutageSchema).default([]),
  controls: controlsSchema.default(['distributed-slack', ...FAST_CONTROLS]).describe('the controls that act'),
  balanceBase: z
    .boolean()
    .default(false)
    .describe("all units share the base case's imbalance, not the reference alone"),
  tolerancePu: z.number().min(1e-10).max(1e-3).default(1e-6).describe('the largest power mismatch of a solved outage'),
  voltageDropPu: positive.default(0.08).describe('the largest fall of a busbar voltage that is allowed'),
  worseningPct: nonNegative.default(2).describe('how much a base-case overload must grow to be listed for an outage'),
  worseningPu: nonNegative.default(0.005).describe('the same, for a voltage that is outside its limits'),
  blackoutPct: nonNegative.default(20).describe('an outage that loses more than this share of the load is insecure'),
  maxViolations: z.int().min(1).default(20).describe('how many of its worst violations an outage lists'),
  relief: z.boolean().default(true).describe('find and check a redispatch for each insecure outage'),
  /** Takes every `parts`-th outage, from the one numbered `part`. */
  slice: z
    .strictObject({ part: z.int().min(0), parts: z.int().min(1) })
    .refine(({ part, parts }) => part < parts, { error: 'part must be less than parts' })
    .optional(),
});

export type ListedOutage = z.infer<typeof listedOutageSchema>;
export type ContingencyOptions = z.infer<typeof contingencyOptionsSchema>;
export type ContingencyOptionsInput = z.input<typeof contingencyOptionsSchema>;
