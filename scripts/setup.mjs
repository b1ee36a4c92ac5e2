// Installs and builds whatever is missing or out of date, so that a fresh clone needs only Node.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { ROOT } from './sources.mjs';

const read = (file) => JSON.parse(readFileSync(join(ROOT, file), 'utf8'));

function isInstalled([name, version]) {
  const manifest = `node_modules/${name}/package.json`;
  return existsSync(join(ROOT, manifest)) && read(manifest).version === version;
}

const { dependencies, devDependencies } = read('package.json');
if (!Object.entries({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error('Installing packages…');
  execSync('npm ci --include=dev', { cwd: ROOT, stdio: ['ignore', 2, 2] });
}
await import('./build.mjs');
