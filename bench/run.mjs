// `npm run bench [NAME...]` runs each `NAME.bench.mjs` of this folder in a process of its own, one after another.
// A benchmark prints its figures with `report` of `measure.mjs`, which fails the run when a target is missed.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const folder = new URL('.', import.meta.url);
const known = readdirSync(folder).flatMap((file) => /^(.*)\.bench\.mjs$/.exec(file)?.[1] ?? []);
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !known.includes(name));
if (unknown) {
  console.error(`no benchmark "${unknown}"; there are: ${known.join(', ')}`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of asked.length > 0 ? asked : known) {
  console.log(`\n${name}`);
  const script = fileURLToPath(new URL(`${name}.bench.mjs`, folder));
  if (spawnSync(process.execPath, ['--expose-gc', script], { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
