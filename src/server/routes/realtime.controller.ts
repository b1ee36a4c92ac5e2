import { ServiceUnavailableException, type StreamableFile } from '@nestjs/common';
import { z } from 'zod';

import { Realtime } from '../../cycle/realtime';
import { ageOf, healthSchema, type StudyStatus, studyStatusSchema } from '../../cycle/study-status';
import { infoOf, snapshotSchema } from '../../state/records/snapshot';
import { StudyList } from '../../studies/pool/study-list';
import { flag, listOf } from '../http/fields';
import { packedAnswer } from '../http/packed-answer';
import { Api, Filter, openApiSchema, Part, Route } from '../http/route';

const resultFilter = z.strictObject({ solved: flag.describe('Pass over a newest result that has no solution.') });

const stampSchema = z.object({
  health: healthSchema,
  reason: z.string().optional(),
  snapshot: snapshotSchema,
  ageS: z.number(),
});

const studyInfoSchema = z.object({
  name: z.string(),
  description: z.string(),
  realtime: z.boolean().describe('Whether it runs in the cycle.'),
  options: z.looseObject({}).describe('The JSON schema of its options.'),
});

export type RealtimeStamp = z.infer<typeof stampSchema>;
export type StudyInfo = z.infer<typeof studyInfoSchema>;

@Api('Real time')
export class RealtimeController {
  constructor(
    private readonly realtime: Realtime,
    private readonly list: StudyList,
  ) {}

  @Route('GET realtime', {
    summary: 'The health of each real-time study',
    permission: 'read',
    answers: z.record(z.string(), studyStatusSchema),
  })
  statuses(): Record<string, StudyStatus> {
    return Object.fromEntries(this.realtime.studies.map((study) => [study, this.realtime.status(study)]));
  }

  @Route('GET realtime/:study', {
    summary: "A study's newest result, as its command prints it, with its health and age",
    permission: 'read',
    answers: z.looseObject({ realtime: stampSchema }),
  })
  result(@Part('study') study: string, @Filter(resultFilter) { solved }: z.infer<typeof resultFilter>): StreamableFile {
    const { health, reason } = this.realtime.status(study);
    const result = solved ? this.realtime.solved(study) : this.realtime.newest(study);
    if (!result) throw new ServiceUnavailableException(`the health of ${study} is ${health}: ${reason ?? ''}`);
    const realtime: RealtimeStamp = { health, reason, snapshot: infoOf(result.snapshot), ageS: ageOf(result.snapshot) };
    return packedAnswer(result.body, { realtime });
  }

  @Route('GET studies', {
    summary: 'The studies that a what-if can run',
    permission: 'read',
    answers: listOf(studyInfoSchema),
  })
  studies(): { items: StudyInfo[] } {
    const items = [...this.list.byName].map(([name, { description, options }]) => {
      const realtime = this.realtime.schedules.has(name);
      return { name, description, realtime, options: { ...openApiSchema(options, 'input') } };
    });
    return { items };
  }
}
