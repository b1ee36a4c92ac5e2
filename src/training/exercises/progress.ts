// Where a run stands, for the instructor.
import { z } from 'zod';

import { listIslands } from '../../engine/simulator/observation';
import { gapAcross } from '../../engine/simulator/synchroscope';
import { islandSchema } from './report';
import type { Run } from './run';
import { describeEvent } from './script';

export const progressSchema = z.object({
  training: z.literal(true),
  title: z.string(),
  briefing: z.string(),
  seed: z.int(),
  state: z.enum(['running', 'paused', 'ended']),
  speed: z.number().describe('Simulated seconds in a real one.'),
  keepingUp: z.boolean().describe('False while the machine is too slow for that speed.'),
  timeS: z.number(),
  durationS: z.number().nullable(),
  islands: z.array(islandSchema).describe('The largest first, with their true frequencies.'),
  synchroscopes: z
    .array(
      z.object({
        element: z.string(),
        waitedS: z.number(),
        slipHz: z.number(),
        angleDeg: z.number(),
        voltagePu: z.number(),
      }),
    )
    .describe('Close commands that are waiting, and what lies across them.'),
  droppedLinks: z.array(z.string()),
  badReadings: z.array(z.object({ point: z.string(), factor: z.number() })),
  upcoming: z.array(z.object({ atS: z.number(), message: z.string() })).describe('What is left of the script.'),
});

export type Progress = z.infer<typeof progressSchema>;

export interface Pace {
  paused: boolean;
  speed: number;
}

export function progressOf(run: Run, { paused, speed }: Pace, keepingUp: boolean): Progress {
  const { timeS, simulator } = run;
  const { exercise, droppedLinks, badReadings } = run.state;
  return {
    training: true,
    title: exercise.title,
    briefing: exercise.briefing,
    seed: exercise.simulator.seed,
    state: run.isOver ? 'ended' : paused ? 'paused' : 'running',
    speed,
    keepingUp,
    timeS,
    durationS: exercise.durationS ?? null,
    islands: listIslands(simulator.circuit),
    synchroscopes: simulator.state.closeCommands.flatMap(({ element, sinceS }) => {
      const gap = gapAcross(simulator.circuit, element);
      return gap ? { element, waitedS: timeS - sinceS, ...gap } : [];
    }),
    droppedLinks,
    badReadings,
    upcoming: exercise.events
      .filter(({ atS }) => atS > timeS)
      .sort((a, b) => a.atS - b.atS)
      .map(({ atS, note, do: events }) => ({ atS, message: note ?? events.map(describeEvent).join('; ') })),
  };
}
