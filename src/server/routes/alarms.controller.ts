import { z } from 'zod';

import type { Identity } from '../../access/access';
import { type Alarm, ALARM_STATES, alarmSchema } from '../../alarms/alarm';
import { type AlarmReport, AlarmReporter, alarmReportSchema } from '../../alarms/alarm-report';
import { Alarms } from '../../alarms/alarms';
import { DAY_MS } from '../../runtime/time';
import { PRIORITIES } from '../../settings/alarm-settings';
import { remark } from '../../state/journal/entry';
import { listOf, period, periodOf } from '../http/fields';
import { Api, Caller, Filter, Input, Part, Route } from '../http/route';

const alarmFilter = z.strictObject({
  state: z.enum(ALARM_STATES).optional(),
  priority: z.enum(PRIORITIES).optional(),
  kind: z.string().optional(),
  element: z.string().optional(),
  cause: z.string().optional(),
});
const reportFilter = z.strictObject(period);
const noteSchema = z.strictObject({ comment: remark.optional() });
const commentSchema = z.strictObject({ comment: remark });
const shelveSchema = noteSchema.extend({ forS: z.number().positive() });
const severalSchema = noteSchema.extend({ ids: z.array(z.string()).min(1).max(1000) });

type Note = z.infer<typeof noteSchema>;

const action = (summary: string) => ({ summary, permission: 'operate', answers: alarmSchema }) as const;

@Api('Alarms')
export class AlarmsController {
  constructor(
    private readonly alarms: Alarms,
    private readonly reporter: AlarmReporter,
  ) {}

  @Route('GET alarms', {
    summary: 'The alarms that are not normal, the most urgent first',
    permission: 'read',
    answers: listOf(alarmSchema),
  })
  list(@Filter(alarmFilter) filter: z.infer<typeof alarmFilter>): { items: Alarm[] } {
    const fields = Object.keys(filter) as (keyof typeof filter)[];
    return { items: this.alarms.list().filter((alarm) => fields.every((field) => alarm[field] === filter[field])) };
  }

  @Route('GET alarms/report', {
    summary: 'Alarm rates and the worst offenders, by default for the last day',
    permission: 'read',
    answers: alarmReportSchema,
  })
  report(@Filter(reportFilter) filter: z.infer<typeof reportFilter>): Promise<AlarmReport> {
    return this.reporter.report(...periodOf(filter, DAY_MS));
  }

  @Route('GET alarms/:id', { summary: 'One alarm', permission: 'read', answers: alarmSchema })
  get(@Part('id') id: string): Alarm {
    return this.alarms.get(id);
  }

  @Route('POST alarms/acknowledge', { ...action('Acknowledge several alarms'), answers: listOf(alarmSchema) })
  async acknowledgeSeveral(
    @Input(severalSchema) { ids, comment }: z.infer<typeof severalSchema>,
    @Caller() { name }: Identity,
  ): Promise<{ items: Alarm[] }> {
    const known = ids.map((id) => this.alarms.get(id));
    return { items: await Promise.all(known.map(({ id }) => this.alarms.acknowledge(id, name, comment))) };
  }

  @Route('POST alarms/:id/acknowledge', action('Acknowledge an alarm'))
  acknowledge(@Part('id') id: string, @Input(noteSchema) { comment }: Note, @Caller() { name }: Identity) {
    return this.alarms.acknowledge(id, name, comment);
  }

  @Route('POST alarms/:id/comment', action('Comment on an alarm'))
  comment(@Part('id') id: string, @Input(commentSchema) { comment }: Required<Note>, @Caller() { name }: Identity) {
    return this.alarms.comment(id, name, comment);
  }

  @Route('POST alarms/:id/shelve', action('Put an alarm aside for a time'))
  shelve(
    @Part('id') id: string,
    @Input(shelveSchema) { forS, comment }: z.infer<typeof shelveSchema>,
    @Caller() { name }: Identity,
  ) {
    return this.alarms.shelve(id, name, forS, comment);
  }

  @Route('POST alarms/:id/unshelve', action('Bring an alarm back from the shelf'))
  unshelve(@Part('id') id: string, @Input(noteSchema) { comment }: Note, @Caller() { name }: Identity) {
    return this.alarms.unshelve(id, name, comment);
  }

  @Route('POST alarms/:id/out-of-service', { ...action('Take an alarm out of service'), permission: 'engineer' })
  takeOutOfService(@Part('id') id: string, @Input(noteSchema) { comment }: Note, @Caller() { name }: Identity) {
    return this.alarms.takeOutOfService(id, name, comment);
  }

  @Route('POST alarms/:id/return-to-service', { ...action('Return an alarm to service'), permission: 'engineer' })
  returnToService(@Part('id') id: string, @Input(noteSchema) { comment }: Note, @Caller() { name }: Identity) {
    return this.alarms.returnToService(id, name, comment);
  }
}
