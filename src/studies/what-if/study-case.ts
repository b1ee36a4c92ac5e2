import { z } from 'zod';

import { actionSchema } from '../../engine/network/actions';
import { remark, time } from '../../state/journal/entry';
import { snapshotSchema } from '../../state/records/snapshot';
import { whatIfRequestSchema } from './request';

export const newStudyCaseSchema = whatIfRequestSchema
  .omit({ compare: true })
  .extend({ name: remark.trim().min(1).max(200), note: remark.default('') });

export const studyCaseSchema = z.object({
  id: z.uuid(),
  name: z.string(),
  note: z.string(),
  createdBy: z.string(),
  createdAt: time,
  snapshot: snapshotSchema,
  study: z.string(),
  actions: z.array(actionSchema),
  options: z.record(z.string(), z.unknown()),
});

export type NewStudyCase = z.infer<typeof newStudyCaseSchema>;
export type StudyCase = z.infer<typeof studyCaseSchema>;
