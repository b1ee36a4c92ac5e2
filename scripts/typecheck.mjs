import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

import { buildKernels } from './build-kernels.mjs';
import { ROOT } from './sources.mjs';

await buildKernels();
for (const project of ['tsconfig.json', 'src/console/tsconfig.json'].filter((file) => existsSync(join(ROOT, file)))) {
  const args = ['node_modules/typescript/bin/tsc', '-p', project];
  if (spawnSync(process.execPath, args, { cwd: ROOT, stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
