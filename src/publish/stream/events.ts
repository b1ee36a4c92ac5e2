// What the event stream carries: one JSON object in the `data` of each server-sent event, which `type` also names.
import { z } from 'zod';

import { type AlarmChange, alarmSchema } from '../../alarms/alarm';
import { studyStatusSchema } from '../../cycle/study-status';
import { time } from '../../state/journal/entry';
import { linkStateSchema } from '../../state/live/field-links';
import { snapshotSchema } from '../../state/records/snapshot';

export const gridSchema = z.object({
  snapshot: snapshotSchema,
  names: z.array(z.tuple([z.string(), z.string()])).describe('The element and quantity of each value.'),
  values: z.array(z.number()),
});

const event = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.object({ type: z.literal(type), ...shape });

export const streamEventSchema = z.discriminatedUnion('type', [
  event('hello', {
    at: time,
    modelVersion: z.int(),
    studies: z.array(studyStatusSchema),
    alarms: z.array(alarmSchema),
    links: z.array(linkStateSchema),
  }).describe('Comes first, and replaces all that the client knew.'),
  event('grid', gridSchema.shape).describe("The whole of the estimated grid. Its health is the estimate's."),
  event('grid-changes', { snapshot: snapshotSchema, indexes: z.array(z.int()), values: z.array(z.number()) }).describe(
    'The values that have moved, by their place in the last `grid`.',
  ),
  event('study', { status: studyStatusSchema }).describe('A new result, or a change of health.'),
  event('alarm', {
    change: z.string() as z.ZodType<AlarmChange>,
    alarm: alarmSchema,
    user: z.string().optional(),
  }).describe('An alarm whose state is normal has left the list.'),
  event('link', { link: linkStateSchema }),
  event('model', { modelVersion: z.int() }).describe('Another version has become active.'),
  event('heartbeat', { at: time }).describe('Every second.'),
]);

export type Grid = z.infer<typeof gridSchema>;
export type StreamEvent = z.infer<typeof streamEventSchema>;
