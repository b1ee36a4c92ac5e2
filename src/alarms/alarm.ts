// An alarm and its states, after ISA-18.2.
import { z } from 'zod';

import { PRIORITIES } from '../settings/alarm-settings';
import { time } from '../state/journal/entry';
import type { Finding } from '../studies/definition';

export const ALARM_STATES = [
  'unacknowledged',
  'acknowledged',
  /** Cleared, but not yet acknowledged. */
  'returned',
  'normal',
  'shelved',
  /** Held back, because another alarm already tells of its cause. */
  'suppressed',
  'out-of-service',
] as const;

export const alarmSchema = z.object({
  id: z.string().describe('Its kind and element. It is the same each time, and fit for a level of an MQTT topic.'),
  kind: z.string(),
  element: z.string().describe('An element of the model, or else a link, a study or a kind of alarm.'),
  state: z.enum(ALARM_STATES),
  priority: z.enum(PRIORITIES),
  message: z.string(),
  source: z.string().describe('The study or watch that found it.'),
  active: z.boolean(),
  acknowledged: z.boolean(),
  raisedAt: time,
  clearedAt: time.nullable(),
  changedAt: time,
  acknowledgedBy: z.string().nullable(),
  comment: z.object({ text: z.string(), user: z.string(), at: time }).nullable(),
  shelvedUntil: time.nullable(),
  outOfService: z.boolean(),
  cause: z.string().nullable().describe('The id of the alarm that it is grouped under.'),
  suppressed: z.boolean(),
  chattering: z.boolean(),
  stale: z.boolean().describe('The study that found it has no good result now, so it may no longer be true.'),
});

export type Alarm = z.infer<typeof alarmSchema>;
export type AlarmState = Alarm['state'];

export type AlarmChange =
  /** The one change that announces an alarm: it is new, has grown in priority, or is no longer suppressed. */
  | 'raised'
  /** It became active while shelved, suppressed or out of service. */
  | 'raised-quietly'
  | 'cleared'
  /** Its message or marks. */
  | 'updated'
  | 'acknowledged'
  | 'commented'
  | 'shelved'
  | 'unshelved'
  | 'taken-out-of-service'
  | 'returned-to-service';

export interface AlarmEvent {
  change: AlarmChange;
  alarm: Alarm;
  /** Who did it, if anyone. */
  user?: string;
}

/** Something abnormal, for as long as its source reports it. */
export interface Condition extends Finding {
  cause?: string;
  suppressed?: boolean;
}

const UNFIT_FOR_TOPIC = /[^\p{L}\p{N}._-]/gu;
const escaped = (text: string) =>
  text.replace(UNFIT_FOR_TOPIC, (sign) => Buffer.from(sign).toString('hex').replace(/../g, '~$&'));

export const alarmId = ({ kind, element }: Pick<Finding, 'kind' | 'element'>): string =>
  `${escaped(kind)}:${escaped(element)}`;

/** 0 for the most urgent. */
export const rankOf = ({ priority }: Pick<Finding, 'priority'>): number => PRIORITIES.indexOf(priority);

export const isPastLimit = ({ excess = 0 }: Finding): boolean => excess >= 0;

/** For sorting, the worst first. */
export function bySeverity(a: Finding, b: Finding): number {
  return Number(isPastLimit(b)) - Number(isPastLimit(a)) || rankOf(a) - rankOf(b) || (b.excess ?? 0) - (a.excess ?? 0);
}

export function stateOf(alarm: Omit<Alarm, 'state'>): AlarmState {
  if (alarm.outOfService) return 'out-of-service';
  if (alarm.shelvedUntil !== null) return 'shelved';
  if (!alarm.active) return alarm.acknowledged ? 'normal' : 'returned';
  if (alarm.suppressed) return 'suppressed';
  return alarm.acknowledged ? 'acknowledged' : 'unacknowledged';
}

export const isHidden = ({ state }: Alarm): boolean =>
  state === 'shelved' || state === 'suppressed' || state === 'out-of-service';

export function changed(alarm: Alarm, changes: Partial<Alarm>, now: number): Alarm {
  const next = { ...alarm, ...changes, changedAt: new Date(now).toISOString() };
  return { ...next, state: stateOf(next) };
}

/** An alarm that comes back into sight asks to be acknowledged if it is active, and is gone if it is not. */
export const backInSight = ({ active }: Alarm): Partial<Alarm> => ({ acknowledged: !active, acknowledgedBy: null });
