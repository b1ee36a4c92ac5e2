import { z } from 'zod';

import { stateReportSchema } from '../network/state-report';
import { decisionSchema } from './controls/outer-loop';

export const flowResultSchema = z.object({
  status: z.enum(['solved', 'diverged', 'unsettled']),
  /** With no solution: why, and what to try. The lists then hold only the islands that were solved. */
  reason: z.string().optional(),
  advice: z.array(z.string()),
  worstMismatches: z.array(z.object({ bus: z.string(), pMw: z.number(), qMvar: z.number() })),
  method: z.string(),
  /** The start that led to the solution. */
  start: z.enum(['case', 'flat', 'cold']),
  iterations: z.int(),
  ...stateReportSchema.shape,
  annualLossMwh: z.number().optional(),
  islands: z.array(z.object({ references: z.array(z.string()), busCount: z.int(), solved: z.boolean() })),
  controls: z.array(decisionSchema),
});

export type FlowResult = z.infer<typeof flowResultSchema>;
