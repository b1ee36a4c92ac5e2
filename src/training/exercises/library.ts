// Exercise files: those that ship in `config/exercises`, and an instructor's own.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';

import { InputError, quoted, suggestion } from '../../engine/errors';
import { readJson } from '../../formats/json';
import { readSource } from '../../formats/read-source';
import { packageFile } from '../../runtime/package-files';
import { type Exercise, exerciseSchema } from './exercise';

const FOLDER = packageFile('config/exercises');

export const shippedNames = (): string[] => readdirSync(FOLDER).map((file) => basename(file, '.json'));

/** A guess at a code page would garble the briefing unseen. */
export function readExercise(path: string): Exercise {
  const file = readSource(path);
  if (!file.assumedEncoding) return readJson(file, exerciseSchema);
  const advice = 'Save it as UTF-8, or set TIELINE_ENCODING to its code page, such as windows-1252.';
  throw new InputError(`the file is not Unicode. ${advice}`, { file: path });
}

export function shippedExercise(name: string): Exercise {
  const names = shippedNames();
  if (names.includes(name)) return readExercise(join(FOLDER, `${name}.json`));
  throw new InputError(
    `there is no exercise ${quoted(name)}.${suggestion(name, names) || ` Try ${names.join(', ')}.`}`,
  );
}
