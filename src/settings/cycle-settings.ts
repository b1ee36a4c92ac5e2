import { z } from 'zod';

import { delayS, seconds } from './fields';

const studySchema = z.strictObject({
  enabled: z.boolean().default(true),
  /** The least time from one start to the next, unless a breaker moves. */
  intervalS: seconds.optional(),
  /** A result is stale when its snapshot is older. */
  staleAfterS: seconds.optional(),
  /** A run that takes longer is cut off. */
  timeoutS: seconds.optional(),
  options: z.record(z.string(), z.unknown()).default({}),
});

export const cycleSchema = z.strictObject({
  /** With a smaller share of its points good, the estimate and all that follows from it are stale. */
  leastGoodPointsPct: z.number().min(0).max(100).default(80),
  /** How long the first estimate waits for that share. */
  warmUpS: seconds.default(30),
  /** How long the meters take to follow a breaker: about the slowest link's scan. */
  settleS: delayS.default(1.2),
  studies: z.record(z.string(), studySchema).default({}),
});

export type CycleSettings = z.infer<typeof cycleSchema>;

export interface Schedule {
  intervalS: number;
  staleAfterS: number;
  timeoutS: number;
  options: Record<string, unknown>;
}

/** These run unless they are turned off. Any other study runs when the settings name it. */
const USUAL_INTERVALS_S: Partial<Record<string, number>> = {
  estimate: 2,
  flow: 2,
  contingency: 10,
  dispatch: 10,
  fault: 30,
  stability: 60,
  margin: 60,
};
const OTHER_INTERVAL_S = 60;
const INTERVALS_TO_STALE = 6;
const LEAST_STALE_AFTER_S = { estimate: 12, other: 120 };
const TIMEOUT_S = { estimate: 30, other: 300 };

function scheduleOf(name: string, given: Partial<Schedule> = {}): Schedule {
  const pace = name === 'estimate' ? 'estimate' : 'other';
  const intervalS = given.intervalS ?? USUAL_INTERVALS_S[name] ?? OTHER_INTERVAL_S;
  return {
    intervalS,
    staleAfterS: given.staleAfterS ?? Math.max(LEAST_STALE_AFTER_S[pace], INTERVALS_TO_STALE * intervalS),
    timeoutS: given.timeoutS ?? TIMEOUT_S[pace],
    options: given.options ?? {},
  };
}

/** The studies that run in real time, by name. */
export function schedules(cycle: CycleSettings): Map<string, Schedule> {
  const given = new Map(Object.entries(cycle.studies));
  const names = [...new Set([...Object.keys(USUAL_INTERVALS_S), ...given.keys()])];
  const enabled = names.filter((name) => given.get(name)?.enabled !== false);
  return new Map(enabled.map((name) => [name, scheduleOf(name, given.get(name))]));
}
