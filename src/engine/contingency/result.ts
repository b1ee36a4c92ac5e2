import { z } from 'zod';

import { actionSchema } from '../network/actions';

const outageKindSchema = z.enum(['branch', 'transformer', 'generator', 'load', 'busbar', 'shunt', 'dc-line', 'listed']);

/** Worst first. `insecure`: an emergency limit is passed, or much load is lost. `alert`: a normal limit, or some load. */
export const VERDICTS = ['diverged', 'insecure', 'alert', 'secure'] as const;

const limitViolationSchema = z.object({
  kind: z.enum(['overload', 'low-voltage', 'high-voltage', 'voltage-drop', 'flowgate', 'imbalance']),
  element: z.string(),
  value: z.number(),
  limit: z.number(),
  unit: z.enum(['MVA', 'pu', 'MW']),
  /** Which limit is passed. Where the model gives only one, it is the emergency limit too. */
  level: z.enum(['normal', 'emergency']),
  /** How far past the limit, as a share of it. */
  excess: z.number(),
  baseValue: z.number(),
  /** False if the base case is past this limit already. */
  isNew: z.boolean(),
});

const reliefSchema = z.object({
  /** What the AC solve of the advice showed. `none`: no redispatch helps. */
  outcome: z.enum(['cleared', 'reduced', 'none']),
  moves: z.array(z.object({ unit: z.string(), changeMw: z.number() })),
  /** The moves, to follow the outage's own actions. */
  actions: z.array(actionSchema),
  severityAfter: z.number(),
  /** The emergency limits that are passed even so. */
  remaining: z.array(limitViolationSchema),
});

const outageSchema = z.object({
  id: z.string(),
  kind: outageKindSchema,
  verdict: z.enum(VERDICTS),
  severity: z.number(),
  /** Whether it cuts buses off. */
  split: z.boolean(),
  lostLoadMw: z.number(),
  lostGenerationMw: z.number(),
});

/** Over the live buses and the rated branches; null where there is no solution. */
const extremesSchema = z.object({
  minVmPu: z.number().nullable(),
  maxVmPu: z.number().nullable(),
  maxLoadingPct: z.number().nullable(),
  lossesMw: z.number().nullable(),
});

const rankedOutageSchema = outageSchema.extend({
  name: z.string().optional(),
  /** What makes the outage, for a what-if. */
  actions: z.array(actionSchema),
  violationCount: z.int(),
  /** The worst of those that are new or have worsened. */
  violations: z.array(limitViolationSchema),
  relief: reliefSchema.optional(),
});

const outageSummarySchema = outageSchema.extend(extremesSchema.shape);

export const contingencyResultSchema = z.object({
  status: z.enum(['solved', 'base-case-unsolved']),
  /** A load flow with these controls, after an outage's actions, shows that outage in full. */
  controls: z.array(z.string()),
  tolerancePu: z.number(),
  base: extremesSchema.extend({ violations: z.array(limitViolationSchema) }),
  /** Every outage, in the order of the list. */
  contingencies: z.array(outageSummarySchema),
  /** Those that are not secure, worst first. */
  ranking: z.array(rankedOutageSchema),
});

export type OutageKind = z.infer<typeof outageKindSchema>;
export type Verdict = (typeof VERDICTS)[number];
export type LimitViolation = z.infer<typeof limitViolationSchema>;
export type Relief = z.infer<typeof reliefSchema>;
export type Extremes = z.infer<typeof extremesSchema>;
export type OutageSummary = z.infer<typeof outageSummarySchema>;
export type RankedOutage = z.infer<typeof rankedOutageSchema>;
export type ContingencyResult = z.infer<typeof contingencyResultSchema>;
