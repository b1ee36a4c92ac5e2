import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** Files below a folder of the project, as paths from its root. */
export function filesIn(folder, pattern = /./) {
  if (!existsSync(join(ROOT, folder))) return [];
  return readdirSync(join(ROOT, folder), { recursive: true })
    .map((file) => join(folder, file).replaceAll('\\', '/'))
    .filter((file) => pattern.test(file) && statSync(join(ROOT, file)).isFile())
    .sort();
}

const changedAt = (file) => statSync(join(ROOT, file), { throwIfNoEntry: false })?.mtimeMs ?? -Infinity;

export const isStale = (product, sources) =>
  !existsSync(join(ROOT, product)) || sources.some((source) => changedAt(source) > changedAt(product));
