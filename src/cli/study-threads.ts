// Runs a study's slices on threads. This file is also each thread's entry.
import { Worker, isMainThread, parentPort, workerData } from 'node:worker_threads';

import { InputError } from '../engine/errors';
import { type Progress, runOnce } from '../engine/study';
import { packageFile } from '../runtime/package-files';
import { loadStudy } from '../studies/catalogue';
import type { StudyInput } from './study-input';

type Message = { done: number; total: number } | { result: unknown } | { badInput: string };

function runSlice(name: string, input: StudyInput, progress: Progress, started: Worker[]): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const worker = new Worker(packageFile('dist/cli/study-threads.js'), { workerData: { name, ...input } });
    started.push(worker);
    worker.on('error', reject).on('message', (message: Message) => {
      if ('result' in message) resolve(message.result);
      else if ('badInput' in message) reject(new InputError(message.badInput));
      else progress(message.done, message.total);
    });
  });
}

export async function runOnThreads(name: string, slices: StudyInput[], progress: Progress): Promise<unknown[]> {
  const started: Worker[] = [];
  const [done, total] = [slices.map(() => 0), slices.map(() => 0)];
  const sum = (counts: number[]) => counts.reduce((a, b) => a + b);
  const progressOf =
    (k: number): Progress =>
    (itsDone, itsTotal) => {
      [done[k], total[k]] = [itsDone, itsTotal];
      if (!total.includes(0)) progress(sum(done), sum(total));
    };
  try {
    return await Promise.all(slices.map((slice, k) => runSlice(name, slice, progressOf(k), started)));
  } finally {
    await Promise.all(started.map((worker) => worker.terminate()));
  }
}

async function work({ name, network, options }: StudyInput & { name: string }): Promise<void> {
  const send = (message: Message) => parentPort?.postMessage(message);
  try {
    const prepared = (await loadStudy(name)).prepare(network, options);
    send({ result: runOnce(prepared, (done, total) => send({ done, total })) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    send({ badInput: error.message });
  }
}

if (!isMainThread) void work(workerData as StudyInput & { name: string });
