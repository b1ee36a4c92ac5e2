import type { StreamableFile } from '@nestjs/common';
import { z } from 'zod';

import { InputError } from '../../engine/errors';
import { requireElement } from '../../engine/network/elements';
import { id } from '../../engine/network/fields';
import { networkSchema } from '../../engine/network/network';
import { NATIVE_HEADER } from '../../formats/native/read-native';
import { gridSchema } from '../../publish/stream/events';
import { unpack } from '../../runtime/packed';
import { HOUR_MS } from '../../runtime/time';
import { History, pointSeries, studySeries, type TrendStep, trendStepSchema } from '../../state/history/history';
import { type JournalEntry, journalEntrySchema, time } from '../../state/journal/entry';
import { Journal, type JournalFilter } from '../../state/journal/journal';
import { LiveValues } from '../../state/live/live-values';
import { Models } from '../../state/models/models';
import { Records } from '../../state/records/records';
import { infoOf, type SnapshotInfo, snapshotSchema } from '../../state/records/snapshot';
import { ESTIMATE } from '../../studies/pool/job';
import { StudyList } from '../../studies/pool/study-list';
import { Replay } from '../../studies/replay';
import { limit, listOf, period, periodOf, wholeNumber } from '../http/fields';
import { packedAnswer } from '../http/packed-answer';
import { Api, Filter, Part, Route } from '../http/route';

const name = z.string().regex(/^\P{Cc}+$/u, 'it is empty, or holds a control character');

const journalFilter = z.strictObject({
  element: name.optional(),
  type: name.optional(),
  user: name.optional(),
  alarm: name.optional(),
  ...period,
  before: wholeNumber.optional().describe('The id of the last entry of the page before.'),
  limit: limit(200, 5000),
});

const trendFilter = z.strictObject({
  point: name.optional().describe('A point of the point list; or else give a quantity.'),
  study: id.default(ESTIMATE),
  element: id.optional().describe("Left out, the quantity is one of the study's summary."),
  quantity: id.optional(),
  ...period,
  steps: limit(500, 10_000),
});

const snapshotFilter = z.strictObject({ ...period, limit: limit(1000, 10_000) });

const recordSchema = z.object({
  snapshot: snapshotSchema.describe('Its own, which may be earlier than the one asked for.'),
  finishedAt: time,
  failure: z.string().optional().describe('Why it had no solution, if it had none.'),
  options: z.record(z.string(), z.unknown()),
});

export type RecordStamp = z.infer<typeof recordSchema>;

function seriesOf({ point, study, element = '', quantity }: z.infer<typeof trendFilter>): string {
  if (point !== undefined && quantity === undefined) return pointSeries(point);
  if (point === undefined && quantity !== undefined) return studySeries(study, element, quantity);
  throw new InputError('give either a point or a quantity.');
}

@Api('The past')
export class PastController {
  constructor(
    private readonly journal: Journal,
    private readonly history: History,
    private readonly records: Records,
    private readonly replay: Replay,
    private readonly models: Models,
    private readonly values: LiveValues,
    private readonly list: StudyList,
  ) {}

  @Route('GET journal', {
    summary: 'Who did what, and what happened, the newest first',
    permission: 'read',
    answers: listOf(journalEntrySchema),
  })
  async entries(@Filter(journalFilter) filter: JournalFilter): Promise<{ items: JournalEntry[] }> {
    return { items: await this.journal.find(filter) };
  }

  @Route('GET history', {
    summary: "The trend of a point or a study's value, by default for the last hour",
    permission: 'read',
    answers: listOf(trendStepSchema),
  })
  async trend(@Filter(trendFilter) filter: z.infer<typeof trendFilter>): Promise<{ items: TrendStep[] }> {
    const items = await this.history.trend(seriesOf(filter), ...periodOf(filter, HOUR_MS), filter.steps);
    // What has left the model may still have a history. With none, an unknown name is a slip.
    if (items.length === 0) this.requireKnown(filter);
    return { items };
  }

  @Route('GET snapshots', {
    summary: 'The stored snapshots, the newest first',
    permission: 'read',
    answers: listOf(snapshotSchema),
  })
  async snapshots(@Filter(snapshotFilter) filter: z.infer<typeof snapshotFilter>): Promise<{ items: SnapshotInfo[] }> {
    const [from, to] = periodOf({ from: new Date(0).toISOString(), ...filter }, 0);
    return { items: await this.records.snapshots(from, to, filter.limit) };
  }

  @Route('GET snapshots/:id/grid', {
    summary: "A snapshot's voltages, flows and breakers, as in the event stream",
    permission: 'read',
    answers: gridSchema,
  })
  async grid(@Part('id', wholeNumber) snapshotId: number): Promise<StreamableFile> {
    const { snapshot, columns } = await this.replay.grid(snapshotId);
    return packedAnswer(columns, { snapshot: infoOf(snapshot) });
  }

  @Route('GET snapshots/:id/network', {
    summary: "The model at a snapshot's operating point, as a case file",
    permission: 'read',
    answers: networkSchema,
  })
  async network(@Part('id', wholeNumber) snapshotId: number): Promise<StreamableFile> {
    return packedAnswer(await this.replay.network(snapshotId), NATIVE_HEADER);
  }

  @Route('GET snapshots/:id/results/:study', {
    summary: "A study's stored result at a snapshot, or the last before it",
    permission: 'read',
    answers: z.looseObject({ record: recordSchema }),
  })
  async result(@Part('id', wholeNumber) snapshotId: number, @Part('study') study: string): Promise<StreamableFile> {
    const { body, snapshot, finishedAt, failure, options } = await this.replay.result(snapshotId, study);
    const record: RecordStamp = { snapshot, finishedAt, failure, options: unpack(options) };
    return packedAnswer(body, { record });
  }

  private requireKnown({ point, study, element }: z.infer<typeof trendFilter>): void {
    this.list.require(study);
    if (point !== undefined) this.values.get(point);
    else if (element !== undefined && study === ESTIMATE) requireElement(this.models.active.network, element);
  }
}
