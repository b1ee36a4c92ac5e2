import { type Command, InvalidArgumentError } from 'commander';

import { InputError } from '../engine/errors';
import { loadCase } from '../formats/read-case';
import { tableOf } from '../formats/table';
import { packageFile } from '../runtime/package-files';
import { readExercise, shippedExercise, shippedNames } from '../training/exercises/library';
import type { Report } from '../training/exercises/report';
import { printable, printSummary, printTables } from './print';

interface Flags {
  ems: boolean;
  seed?: number;
  case?: string;
  json?: boolean;
}

function seedNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('A seed is a whole number of up to nine digits.');
  return Number(text);
}

const clock = (timeS: number) => `${Math.floor(timeS / 60)}:${String(Math.floor(timeS % 60)).padStart(2, '0')}`;

function printReport({ title, training, islands, happenings, events, traineeActions, ...figures }: Report): void {
  const { frequency, violationS, ...totals } = figures;
  const log = [
    ...[...events, ...traineeActions],
    ...happenings.map(({ timeS, kind, element, message }) => ({ timeS, by: kind, message: `${element} ${message}` })),
  ].sort((a, b) => a.timeS - b.timeS);
  console.log(`Training: ${printable(title)}\n`);
  printTables([
    tableOf('log', 'What happened', log, [
      ['Minute', ({ timeS }) => clock(timeS)],
      ['Cause', ({ by }) => by],
      ['What', ({ message }) => message],
    ]),
    tableOf('islands', 'Islands at the end', islands, [
      ['Bus', ({ reference }) => reference],
      ['Buses', ({ busCount }) => busCount],
      ['Frequency Hz', ({ frequencyHz }) => frequencyHz, 3],
      ['Load MW', ({ loadMw }) => loadMw, 1],
    ]),
    tableOf('violations', 'Time in violation', Object.entries(violationS), [
      ['Limit', ([kind]) => kind],
      ['Seconds', ([, seconds]) => seconds],
    ]),
  ]);
  printSummary({ ...totals, ...frequency });
}

async function runExercise(name: string, flags: Flags): Promise<void> {
  const isFile = /[./\\]/.test(name);
  const exercise = isFile ? readExercise(name) : shippedExercise(name);
  const simulator = { ...exercise.simulator, seed: flags.seed ?? exercise.simulator.seed };
  const { network } = loadCase(flags.case ?? packageFile('config/demo-grid.json'));
  const { rehearse } = await import('../training/exercises/rehearse');
  try {
    const report = rehearse({ ...exercise, simulator }, network, flags.ems);
    if (flags.json) console.log(JSON.stringify({ ...report, ems: flags.ems }));
    else printReport(report);
  } catch (error) {
    throw error instanceof InputError && !error.place ? new InputError(error.reason, { file: name }) : error;
  }
}

export function register(program: Command): void {
  program
    .command('exercise')
    .description('Run a training exercise in simulated time, and report how it went')
    .argument('<name>', `${shippedNames().join(', ')}, or the path of an exercise file`)
    .option('--no-ems', 'leave the grid to its governors: no estimate, dispatch or frequency control')
    .option('--seed <number>', "in place of the exercise's own", seedNumber)
    .option('--case <file>', 'the grid that the exercise is written for, if not the demonstration grid')
    .option('--json', 'print the report as one JSON document')
    .action(runExercise);
}
