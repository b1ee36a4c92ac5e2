import { useMemo } from 'react';

import type { Alarm } from '../../server/api-types';
import { useLive } from '../live/live';
import { PRIORITIES } from '../parts/marks';

export const awaitsAcknowledgement = ({ state }: Alarm): boolean => state === 'unacknowledged' || state === 'returned';

/** Not shelved, suppressed or out of service. */
export const inSight = (alarm: Alarm): boolean => awaitsAcknowledgement(alarm) || alarm.state === 'acknowledged';

/** Active before cleared, then by priority, then the newest. Acknowledging an alarm does not move it. */
function byUrgency(a: Alarm, b: Alarm): number {
  return (
    Number(b.active) - Number(a.active) ||
    PRIORITIES.indexOf(a.priority) - PRIORITIES.indexOf(b.priority) ||
    b.raisedAt.localeCompare(a.raisedAt) ||
    a.id.localeCompare(b.id)
  );
}

export function useAlarms(): Alarm[] {
  const alarms = useLive('alarms');
  return useMemo(() => [...alarms.values()].sort(byUrgency), [alarms]);
}
