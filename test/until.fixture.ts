import { setTimeout as sleep } from 'node:timers/promises';

/** Resolves to the first truthy answer of `probe`. The deadline is generous, so a busy machine fails no test. */
export async function until(what, probe, seconds = 90) {
  const deadline = Date.now() + 1000 * seconds;
  for (;;) {
    const found = await probe();
    if (found) return found;
    if (Date.now() > deadline) throw new Error(`no ${what} within ${seconds} s`);
    await sleep(100);
  }
}
