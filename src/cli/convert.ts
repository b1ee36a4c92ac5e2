import { existsSync, realpathSync } from 'node:fs';
import { parse } from 'node:path';

import { type Command, Option } from 'commander';

import { InputError } from '../engine/errors';
import type { Network } from '../engine/network/network';
import { type CaseNote, countElements } from '../formats/case';
import { writeMatpower } from '../formats/matpower/write-matpower';
import { writeNative } from '../formats/native/write-native';
import { readDyr } from '../formats/psse/read-dyr';
import { readSequenceData } from '../formats/psse/sequence/read-sequence';
import { loadCase } from '../formats/read-case';
import { readSource } from '../formats/read-source';
import { saveFile } from '../formats/save-file';
import { CASE_FILE, ENCODING_FLAG, printNotes } from './case-files';
import { printable } from './print';

type Format = 'tieline' | 'matpower';

interface Flags {
  to?: Format;
  seq?: string;
  dyr?: string;
  skipUnknownModels?: boolean;
  json?: boolean;
  encoding?: string;
}

const WRITERS: Record<Format, (network: Network, name: string) => { text: string; notes: CaseNote[] }> = {
  tieline: (network) => ({ text: writeNative(network), notes: [] }),
  matpower: writeMatpower,
};
const FORMAT_OF_ENDING: Partial<Record<string, Format>> = { '.json': 'tieline', '.m': 'matpower' };

/** The case with the sequence and dynamic data of its companion files, and the notes of each file. */
function readInputs(input: string, flags: Flags): { network: Network; notesByFile: [string, CaseNote[]][] } {
  const read = loadCase(input, flags);
  const notesByFile: [string, CaseNote[]][] = [[input, read.notes]];
  let { network } = read;
  for (const [path, reader] of [
    [flags.seq, readSequenceData],
    [flags.dyr, readDyr],
  ] as const) {
    if (path === undefined) continue;
    const added = reader(readSource(path, flags), network, flags);
    network = added.network;
    notesByFile.push([path, added.notes]);
  }
  return { network, notesByFile };
}

function convert(input: string, output: string, flags: Flags): void {
  const { name, ext } = parse(output);
  const format = flags.to ?? FORMAT_OF_ENDING[ext.toLowerCase()];
  if (!format) {
    throw new InputError('end the name in .json for Tieline or .m for MATPOWER, or give --to.', { file: output });
  }
  const { network, notesByFile } = readInputs(input, flags);
  if (existsSync(output) && notesByFile.some(([file]) => realpathSync(file) === realpathSync(output))) {
    throw new InputError('this file is being read. Write to another.', { file: output });
  }
  const written = WRITERS[format](network, name);
  saveFile(output, written.text);
  notesByFile.push([output, written.notes]);
  if (flags.json) {
    const notes = notesByFile.flatMap(([file, ofFile]) => ofFile.map((note) => ({ file, ...note })));
    console.log(JSON.stringify({ file: output, format, counts: countElements(network), notes }));
    return;
  }
  for (const [file, notes] of notesByFile) printNotes(file, notes);
  console.log(printable(`Wrote ${output}.`));
}

export function register(program: Command): void {
  program
    .command('convert')
    .description("Write a case in Tieline's own format or MATPOWER's")
    .argument('<case>', CASE_FILE)
    .argument('<output>', 'the file to write: .json or .m')
    .addOption(new Option('--to <format>', "the format, whatever the output's ending").choices(Object.keys(WRITERS)))
    .option('--seq <file>', 'add sequence data from a PSS/E .seq file')
    .option('--dyr <file>', 'add dynamic models from a PSS/E .dyr file')
    .option('--skip-unknown-models', 'leave out the models of the .dyr file that Tieline does not have')
    .option(...ENCODING_FLAG)
    .option('--json', 'print what was done as one JSON document')
    .action(convert);
}
