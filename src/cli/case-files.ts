// What the commands that take a case file share.
import { describePlace } from '../engine/errors';
import type { CaseNote } from '../formats/case';
import { printable } from './print';

export const CASE_FILE = 'a Tieline, MATPOWER, PSS/E RAW or IEEE CDF file';
export const ENCODING_FLAG = [
  '--encoding <name>',
  'the code page of a file that is not Unicode, such as windows-1250',
] as const;

export function printNotes(file: string, notes: readonly CaseNote[], print = console.error): void {
  for (const { message, line } of notes) print(printable(`${describePlace({ file, line })}: note: ${message}`));
}
