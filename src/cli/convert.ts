import { existsSync, realpathSync } from 'node:fs';
import { parse } from 'node:path';

import { type Command, Option } from 'commander';

import { InputError } from '../engine/errors';
import type { Network } from '../engine/network/network';
import { type CaseNote, countElements } from '../formats/case';
import { writeMatpower } from '../formats/matpower/write-matpower';
import { writeNative } from '../formats/native/write-native';
import { loadCase } from '../formats/read-case';
import { saveFile } from '../formats/save-file';
import { CASE_FILE, ENCODING_FLAG, printNotes } from './case-files';
import { printable } from './print';

type Format = 'tieline' | 'matpower';

interface Flags {
  to?: Format;
  json?: boolean;
  encoding?: string;
}

const WRITERS: Record<Format, (network: Network, name: string) => { text: string; notes: CaseNote[] }> = {
  tieline: (network) => ({ text: writeNative(network), notes: [] }),
  matpower: writeMatpower,
};
const FORMAT_OF_ENDING: Partial<Record<string, Format>> = { '.json': 'tieline', '.m': 'matpower' };

function convert(input: string, output: string, flags: Flags): void {
  const { name, ext } = parse(output);
  const format = flags.to ?? FORMAT_OF_ENDING[ext.toLowerCase()];
  if (!format) {
    throw new InputError('end the name in .json for Tieline or .m for MATPOWER, or give --to.', { file: output });
  }
  const { network, notes } = loadCase(input, flags);
  if (existsSync(output) && realpathSync(output) === realpathSync(input)) {
    throw new InputError('this is the file being read. Write to another.', { file: output });
  }
  const written = WRITERS[format](network, name);
  saveFile(output, written.text);
  if (flags.json) {
    const counts = countElements(network);
    console.log(JSON.stringify({ file: output, format, counts, notes, outputNotes: written.notes }));
    return;
  }
  printNotes(input, notes);
  printNotes(output, written.notes);
  console.log(printable(`Wrote ${output}.`));
}

export function register(program: Command): void {
  program
    .command('convert')
    .description("Write a case in Tieline's own format or MATPOWER's")
    .argument('<case>', CASE_FILE)
    .argument('<output>', 'the file to write: .json or .m')
    .addOption(new Option('--to <format>', "the format, whatever the output's ending").choices(Object.keys(WRITERS)))
    .option(...ENCODING_FLAG)
    .option('--json', 'print what was done as one JSON document')
    .action(convert);
}
