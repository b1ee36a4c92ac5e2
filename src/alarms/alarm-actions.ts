// What a user can do to an alarm.
import { ConflictException } from '@nestjs/common';

import { isoTime } from '../runtime/time';
import { type Alarm, type AlarmChange, backInSight } from './alarm';

export interface AlarmAction {
  change: AlarmChange;
  /** For the journal. */
  words: string;
  /** Nothing when the alarm is already as the action would leave it. */
  changes(alarm: Alarm, user: string): Partial<Alarm> | undefined;
}

export const acknowledge: AlarmAction = {
  change: 'acknowledged',
  words: 'Acknowledged',
  changes: (alarm, user) => (alarm.acknowledged ? undefined : { acknowledged: true, acknowledgedBy: user }),
};

export const comment: AlarmAction = { change: 'commented', words: 'Comment', changes: () => ({}) };

export const shelveUntil = (until: number): AlarmAction => ({
  change: 'shelved',
  words: `Shelved until ${isoTime(until)}`,
  changes(alarm) {
    if (alarm.outOfService) throw new ConflictException('an alarm that is out of service cannot be shelved.');
    return { shelvedUntil: isoTime(until) };
  },
});

export const unshelve: AlarmAction = {
  change: 'unshelved',
  words: 'Unshelved',
  changes: (alarm) => (alarm.shelvedUntil === null ? undefined : { shelvedUntil: null, ...backInSight(alarm) }),
};

export const takeOutOfService: AlarmAction = {
  change: 'taken-out-of-service',
  words: 'Taken out of service',
  changes: (alarm) => (alarm.outOfService ? undefined : { outOfService: true, shelvedUntil: null }),
};

export const returnToService: AlarmAction = {
  change: 'returned-to-service',
  words: 'Returned to service',
  changes: (alarm) => (alarm.outOfService ? { outOfService: false, ...backInSight(alarm) } : undefined),
};
