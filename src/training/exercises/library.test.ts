import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { encode } from 'iconv-lite';

import { readExercise } from './library';

const folder = mkdtempSync(join(tmpdir(), 'tieline-exercise-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(encoding) {
  const path = join(folder, `${encoding}.json`);
  writeFileSync(path, encode(JSON.stringify({ format: 'tieline-exercise', version: 1, title: 'Łódź' }), encoding));
  return path;
}

it('reads an exercise in Unicode, and does not guess at a code page', () => {
  expect(readExercise(saved('utf-16')).title).toBe('Łódź');
  expect(() => readExercise(saved('windows-1250'))).toThrow('the file is not Unicode');
});
