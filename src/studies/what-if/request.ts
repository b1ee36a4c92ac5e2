import { z } from 'zod';

import { actionSchema } from '../../engine/network/actions';
import type { Packed } from '../../runtime/packed';
import { PRIORITIES } from '../../settings/alarm-settings';
import { snapshotSchema, summarySchema } from '../../state/records/snapshot';

const MOST_ACTIONS = 10_000;

export const whatIfRequestSchema = z.strictObject({
  study: z.string().max(100),
  actions: z.array(actionSchema).max(MOST_ACTIONS).default([]),
  options: z.record(z.string(), z.unknown()).default({}).describe("They override the study's real-time options."),
  snapshot: z.int().positive().optional().describe('A past snapshot to stand on. Left out, the live state.'),
  compare: z.boolean().default(true).describe('Also run the study without the actions, and report what changed.'),
});

const findingSchema = z.object({
  kind: z.string(),
  element: z.string(),
  priority: z.enum(PRIORITIES),
  message: z.string(),
  excess: z.number().optional(),
});

const verdict = {
  failure: z.string().optional().describe('Why there is no solution, if there is none.'),
  summary: summarySchema,
  findings: z.array(findingSchema).describe('What would raise an alarm.'),
};

export const whatIfReportSchema = z.object({
  study: z.string(),
  snapshot: snapshotSchema,
  ageS: z.number().describe("The snapshot's age now."),
  health: z.enum(['ok', 'stale', 'past']).describe('Only ok stands on the grid as it is now.'),
  reason: z.string().optional().describe('Why it is stale.'),
  ...verdict,
  base: z.object(verdict).optional().describe('The same study without the actions.'),
  newFindings: z.array(findingSchema).optional().describe('These three are there when both runs have a solution.'),
  clearedFindings: z.array(findingSchema).optional(),
  changes: z.unknown().optional().describe("The study's own comparison, if it has one."),
});

export type WhatIfRequest = z.output<typeof whatIfRequestSchema>;
export type WhatIfRequestInput = z.input<typeof whatIfRequestSchema>;
export type WhatIfReport = z.infer<typeof whatIfReportSchema>;

export interface WhatIfAnswer {
  /** Worked out afresh each time, because an answer can be collected long after it was ready. */
  report: () => WhatIfReport;
  /** The study's own result. */
  body: Packed;
}
