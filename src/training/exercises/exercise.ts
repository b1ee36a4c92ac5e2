// An exercise: where a simulation starts, and what happens in it when.
import { z } from 'zod';

import { actionSchema } from '../../engine/network/actions';
import { id, label } from '../../engine/network/fields';
import { simulatorOptionsSchema } from '../../engine/simulator/options';

export const eventSchema = z.discriminatedUnion('type', [
  ...actionSchema.options,
  z.strictObject({ type: z.literal('run-down'), element: id }),
  /** The meter reads `factor` times what it should. A factor of 1 mends it. */
  z.strictObject({ type: z.literal('bad-reading'), point: id, factor: z.number() }),
  z.strictObject({ type: z.literal('drop-link'), link: id }),
  z.strictObject({ type: z.literal('restore-link'), link: id }),
]);

const seconds = z
  .int()
  .min(0)
  .max(7 * 86_400);
const timedSchema = z.strictObject({ atS: seconds, note: label.optional(), do: z.array(eventSchema).min(1) });

export const exerciseSchema = z.strictObject({
  format: z.literal('tieline-exercise'),
  version: z.literal(1),
  title: label,
  briefing: z.string().max(4000).default(''),
  /** Left out, it runs until the instructor ends it. */
  durationS: seconds.min(1).optional(),
  simulator: simulatorOptionsSchema.prefault({}),
  /** Done to the model before its load flow is solved. */
  setUp: z.array(actionSchema).default([]),
  events: z.array(timedSchema).default([]),
  /** What a dispatcher should do. It is played only where there is no trainee, as in `tieline exercise`. */
  solution: z.array(timedSchema).default([]),
});

export type TrainingEvent = z.infer<typeof eventSchema>;
export type TimedEvents = z.infer<typeof timedSchema>;
export type Exercise = z.infer<typeof exerciseSchema>;
