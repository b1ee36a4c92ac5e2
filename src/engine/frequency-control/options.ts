import { z } from 'zod';

import { id, nonNegative, positive } from '../network/fields';

export const controlModeSchema = z
  .enum(['off', 'regulate', 'economic'])
  .describe("`regulate` holds frequency and ties. `economic` also moves the units to the dispatch's base points.");

export const frequencyControlOptionsSchema = z.strictObject({
  mode: controlModeSchema.default('off'),
  intervalS: positive.min(1).max(20).default(4),
  /** The time in which a steady error is made good. */
  resetS: positive.min(20).default(50),
  /** An error of less than the bias times this is left alone. */
  deadBandHz: nonNegative.default(0.005),
  /** Smaller islands are held so far from nominal, in turn above and below, so that a synchroscope turns. */
  islandOffsetHz: nonNegative.max(0.2).default(0.025),
  /** A frequency further from nominal is an emergency or a bad reading, and suspends its zone. */
  suspendBeyondHz: positive.default(2),
  leastMoveMw: nonNegative.default(1),
  /** In one interval; the largest moves go first. */
  mostCommands: z.int().min(1).default(30),
  /** By area: in place of the model's scheduled export, and of the bias that 5 % droop gives. */
  areas: z.record(id, z.strictObject({ exportMw: z.number(), biasMwPerHz: positive }).partial()).default({}),
});

export type ControlMode = z.infer<typeof controlModeSchema>;
export type FrequencyControlOptions = z.infer<typeof frequencyControlOptionsSchema>;
