// How a run went, counted a second at a time.
import { z } from 'zod';

import { CostCurve } from '../../engine/dispatch/cost-curve';
import { limitsBroken, listIslands, unservedMw } from '../../engine/simulator/observation';
import type { Simulator } from '../../engine/simulator/simulator';
import { happeningSchema } from '../../engine/simulator/state';

/** Further from nominal than this, a frequency is in violation. */
const FREQUENCY_BAND_HZ = 0.2;
const HOUR_S = 3600;

const deedSchema = z.object({
  timeS: z.number(),
  by: z.enum(['script', 'instructor', 'trainee']),
  user: z.string().optional(),
  message: z.string(),
});

export const islandSchema = z.object({
  reference: z.string().describe('One of its buses.'),
  busCount: z.int(),
  frequencyHz: z.number(),
  loadMw: z.number(),
});

export const reportSchema = z.object({
  training: z.literal(true),
  title: z.string(),
  seed: z.int(),
  simulatedS: z.number(),
  resynchronised: z.boolean().describe('The grid ends as one island, which reaches every load.'),
  shedMw: z.number().describe('By under-frequency relays.'),
  energyNotServedMwh: z.number(),
  unservedMw: z.number().describe('At the end.'),
  cost: z.number().describe('Of generation.'),
  generatedMwh: z.number(),
  frequency: z
    .object({ minHz: z.number(), maxHz: z.number(), rmsErrorHz: z.number() })
    .describe('Over all islands. The error is that of the worst island in each second.'),
  violationS: z.object({ frequency: z.number(), overload: z.number(), voltage: z.number(), any: z.number() }),
  islands: z.array(islandSchema).describe('At the end, the largest first.'),
  happenings: z.array(happeningSchema).describe('What relays and synchroscopes did.'),
  events: z.array(deedSchema).describe('What the script and the instructor did.'),
  traineeActions: z.array(deedSchema),
});

export type Deed = z.infer<typeof deedSchema>;
export type Report = z.infer<typeof reportSchema>;

export interface Score extends Pick<Report, 'energyNotServedMwh' | 'cost' | 'generatedMwh' | 'violationS'> {
  minHz: number;
  maxHz: number;
  squaredErrors: number;
}

export function blankScore(nominalHz: number): Score {
  const violationS = { frequency: 0, overload: 0, voltage: 0, any: 0 };
  return {
    energyNotServedMwh: 0,
    cost: 0,
    generatedMwh: 0,
    violationS,
    minHz: nominalHz,
    maxHz: nominalHz,
    squaredErrors: 0,
  };
}

export function scoreOneSecond(score: Score, { state, circuit }: Simulator): void {
  const { generators, frequencyHz: nominalHz } = state.network;
  let errorHz = 0;
  for (const slip of circuit.slips) {
    score.minHz = Math.min(score.minHz, nominalHz * (1 + slip));
    score.maxHz = Math.max(score.maxHz, nominalHz * (1 + slip));
    errorHz = Math.max(errorHz, nominalHz * Math.abs(slip));
  }
  score.squaredErrors += errorHz ** 2;
  score.energyNotServedMwh += unservedMw(circuit) / HOUR_S;
  generators.forEach(({ id, closed, cost }, k) => {
    const mw = circuit.output(k).re;
    score.generatedMwh += mw / HOUR_S;
    if (closed && cost) score.cost += new CostCurve(id, cost).perHour(mw) / HOUR_S;
  });
  const broken = { frequency: errorHz > FREQUENCY_BAND_HZ, ...limitsBroken(circuit) };
  for (const kind of ['frequency', 'overload', 'voltage'] as const) score.violationS[kind] += Number(broken[kind]);
  score.violationS.any += Number(Object.values(broken).includes(true));
}

export function reportOf(title: string, score: Score, deeds: Deed[], { state, circuit }: Simulator): Report {
  const { minHz, maxHz, squaredErrors, ...totals } = structuredClone(score);
  const islands = listIslands(circuit);
  return {
    training: true,
    title,
    seed: state.options.seed,
    simulatedS: state.timeS,
    resynchronised: islands.length === 1 && state.consumers.every(({ isInterrupted }) => !isInterrupted),
    shedMw: state.shedMw,
    unservedMw: unservedMw(circuit),
    ...totals,
    frequency: { minHz, maxHz, rmsErrorHz: Math.sqrt(squaredErrors / Math.max(1, state.timeS)) },
    islands,
    happenings: [...state.happenings],
    events: deeds.filter(({ by }) => by !== 'trainee'),
    traineeActions: deeds.filter(({ by }) => by === 'trainee'),
  };
}
