// How hard the alarms press on a dispatcher, in the measures of ISA-18.2.
import { Injectable } from '@nestjs/common';
import { z } from 'zod';

import { DAY_MS, HOUR_MS, MINUTE_MS } from '../runtime/time';
import { PRIORITIES } from '../settings/alarm-settings';
import { Database } from '../state/database/database';
import { time } from '../state/journal/entry';
import { Journal } from '../state/journal/journal';
import { Alarms } from './alarms';

export const alarmReportSchema = z.object({
  from: time,
  to: time,
  announced: z.int(),
  perHour: z.number(),
  peakPer10Minutes: z.int(),
  floodPct: z.number().describe('The share of ten-minute periods with more than ten alarms.'),
  byPriority: z.record(z.enum(PRIORITIES), z.int()),
  worstOffenders: z.array(z.object({ id: z.string(), element: z.string(), count: z.int(), sharePct: z.number() })),
  chattering: z.array(z.string()).describe('These and the next are the ids of alarms as they are now.'),
  standing: z.array(z.string()).describe('Active for more than a day.'),
  shelved: z.array(z.string()),
  outOfService: z.array(z.string()),
});

export type AlarmReport = z.infer<typeof alarmReportSchema>;

const PERIOD_MS = 10 * MINUTE_MS;
const FLOOD_COUNT = 10;
const OFFENDERS = 10;

const RAISED = `FROM journal WHERE type = 'alarm-raised' AND at >= $1 AND at <= $2`;
const BY_PERIOD = `SELECT count(*)::int ${RAISED} GROUP BY date_bin('10 minutes', at, $1)`;
const BY_PRIORITY = `SELECT priority, count(*)::int ${RAISED} GROUP BY priority`;
const BY_ALARM = `SELECT alarm AS id, element, count(*)::int ${RAISED} GROUP BY 1, 2 ORDER BY 3 DESC, 1 LIMIT ${OFFENDERS}`;

@Injectable()
export class AlarmReporter {
  constructor(
    private readonly database: Database,
    private readonly journal: Journal,
    private readonly alarms: Alarms,
  ) {}

  async report(from: Date, to: Date): Promise<AlarmReport> {
    await this.journal.settle();
    const counted = <Row>(query: string) => this.database.manager.query<(Row & { count: number })[]>(query, [from, to]);
    const periods = (await counted<object>(BY_PERIOD)).map(({ count }) => count);
    const priorities = await counted<{ priority: string }>(BY_PRIORITY);
    const offenders = await counted<{ id: string; element: string }>(BY_ALARM);
    const announced = periods.reduce((sum, count) => sum + count, 0);
    const spanMs = to.getTime() - from.getTime();
    const countOf = (priority: string) => priorities.find((row) => row.priority === priority)?.count ?? 0;
    return {
      from: from.toISOString(),
      to: to.toISOString(),
      announced,
      perHour: (announced * HOUR_MS) / spanMs,
      peakPer10Minutes: periods.reduce((peak, count) => Math.max(peak, count), 0),
      floodPct: (100 * periods.filter((count) => count > FLOOD_COUNT).length) / Math.ceil(spanMs / PERIOD_MS),
      byPriority: {
        critical: countOf('critical'),
        high: countOf('high'),
        medium: countOf('medium'),
        low: countOf('low'),
      },
      worstOffenders: offenders.map((row) => ({ ...row, sharePct: (100 * row.count) / announced })),
      ...this.present(),
    };
  }

  private present(): Pick<AlarmReport, 'chattering' | 'standing' | 'shelved' | 'outOfService'> {
    const alarms = this.alarms.list();
    const ids = (test: (alarm: (typeof alarms)[number]) => boolean) => alarms.filter(test).map(({ id }) => id);
    return {
      chattering: ids(({ chattering }) => chattering),
      standing: ids(({ active, raisedAt }) => active && Date.now() - Date.parse(raisedAt) > DAY_MS),
      shelved: ids(({ state }) => state === 'shelved'),
      outOfService: ids(({ outOfService }) => outOfService),
    };
  }
}
