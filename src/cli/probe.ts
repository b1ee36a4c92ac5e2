import { type Command, InvalidArgumentError } from 'commander';

import { InputError, quoted, suggestion } from '../engine/errors';
import { tableOf } from '../formats/table';
import type { LinkSettings } from '../telemetry/link-settings';
import type { Point } from '../telemetry/point';
import type { ProbeReport } from '../telemetry/probe';
import { EXIT } from './exit-codes';
import { printTables } from './print';

interface Flags {
  config: string;
  link?: string[];
  match?: string;
  wait: number;
  problems?: boolean;
  json?: boolean;
}

function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError('Give a number of seconds.');
}

function chosenLinks(links: LinkSettings[], names: string[] | undefined): LinkSettings[] {
  const ids = links.map(({ id }) => id);
  const unknown = names?.find((name) => !ids.includes(name));
  if (unknown !== undefined)
    throw new InputError(`link ${quoted(unknown)} is not in the settings.${suggestion(unknown, ids)}`);
  return links.filter(({ id }) => names?.includes(id) ?? true);
}

function chosenPoints(points: Point[], text: string): Point[] {
  const found = points.filter(({ id, element }) => `${id}\n${element}`.toLowerCase().includes(text.toLowerCase()));
  if (found.length === 0) throw new InputError(`no point's id or element holds ${quoted(text)}.`);
  return found;
}

function print({ links, points }: ProbeReport, total: number, good: number): void {
  printTables([
    tableOf('points', 'Points', points, [
      ['Point', ({ id, isSecondSource }) => (isSecondSource ? `${id} (second source)` : id)],
      ['Link', ({ link }) => link],
      ['Address', ({ address }) => address],
      ['Value', ({ value }) => value],
      ['Unit', ({ unit }) => unit],
      ['Quality', ({ quality }) => quality],
      ['Source time', ({ sourceTime }) => sourceTime],
      ['Error', ({ reason }) => reason],
    ]),
    tableOf('links', 'Links', links, [
      ['Link', ({ id }) => id],
      ['State', ({ state }) => state],
      ['Endpoint', ({ endpoint }) => endpoint],
      ['Silent devices', ({ silentDevices }) => silentDevices.join(', ')],
      ['Error', ({ reason }) => reason],
    ]),
  ]);
  console.log(`${good} of ${total} points are good.`);
}

async function run(flags: Flags): Promise<void> {
  const { loadSettings } = await import('../settings/read-settings');
  const { loadModel } = await import('../settings/read-model');
  const settings = await loadSettings(flags.config);
  const model = loadModel(settings);
  const points = flags.match === undefined ? model.points : chosenPoints(model.points, flags.match);
  const isUsed = ({ id }: LinkSettings) => points.some(({ link, second }) => link === id || second?.link === id);
  const links = chosenLinks(settings.links, flags.link).filter((link) => flags.match === undefined || isUsed(link));

  const { probe } = await import('../telemetry/probe');
  const report = await probe({ links, points, dataFolder: settings.dataFolder, waitS: flags.wait });
  const problems = report.points.filter(({ quality }) => quality !== 'good');
  const shown = flags.problems ? { ...report, points: problems } : report;
  if (flags.json) console.log(JSON.stringify(shown));
  else print(shown, report.points.length, report.points.length - problems.length);
  if (problems.length > 0 || report.links.some(({ state }) => state !== 'up')) process.exitCode = EXIT.noSolution;
}

export function register(program: Command): void {
  program
    .command('probe')
    .description("connect to the field links, and print each point's value, quality or error")
    .option('--config <file>', 'the settings file', 'tieline.yaml')
    .option('--link <id...>', 'only these links')
    .option('--match <text>', 'only the points whose id or element holds this text')
    .option('--wait <seconds>', 'how long to wait for values', seconds, 20)
    .option('--problems', 'list only the points that are not good')
    .option('--json', 'print one JSON document')
    .action(run);
}
