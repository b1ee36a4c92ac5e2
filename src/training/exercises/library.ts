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

export const readExercise = (path: string): Exercise => readJson(readSource(path), exerciseSchema);

export function shippedExercise(name: string): Exercise {
  const names = shippedNames();
  if (names.includes(name)) return readExercise(join(FOLDER, `${name}.json`));
  throw new InputError(
    `there is no exercise ${quoted(name)}.${suggestion(name, names) || ` Try ${names.join(', ')}.`}`,
  );
}
