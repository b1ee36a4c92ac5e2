import { mkdirSync, renameSync, rmSync, lstatSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

import { InputError } from '../engine/errors';

const SYSTEM_FAULTS: Partial<Record<string, string>> = {
  EISDIR: 'this is a folder, not a file.',
  EACCES: 'you have no permission to write this file.',
  ENOSPC: 'the disk is full.',
};

function replaceWhole(path: string, contents: string | Uint8Array): void {
  const partial = `${path}.${process.pid}.partial`;
  try {
    writeFileSync(partial, contents);
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}

/** Makes the folder if need be. A write that fails leaves an earlier file as it was. */
export function saveFile(path: string, contents: string | Uint8Array): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    // A link, a pipe or a device is written through, not replaced.
    const isSpecial = lstatSync(path, { throwIfNoEntry: false })?.isFile() === false;
    (isSpecial ? writeFileSync : replaceWhole)(path, contents);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    throw new InputError(SYSTEM_FAULTS[code] ?? `the file cannot be written (${code}).`, { file: path });
  }
}
