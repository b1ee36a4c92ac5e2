import { z } from 'zod';

import { InputError } from '../../engine/errors';
import { readJson } from '../../formats/json';
import { readSource } from '../../formats/read-source';
import { saveFile } from '../../formats/save-file';
import { reasonOf } from '../../runtime/reason';
import type { Point } from '../../telemetry/point';
import { Run, type RunState } from './run';

const HEADER = { format: 'tieline-training-run', version: 1 } as const;
const savedSchema = z.object({
  format: z.literal(HEADER.format),
  version: z.literal(HEADER.version),
  run: z.unknown(),
});

export function saveRun(path: string, { state }: Run): void {
  saveFile(path, JSON.stringify({ ...HEADER, run: state }));
}

export function restoreRun(path: string, points: readonly Point[]): Run {
  const { run } = readJson(readSource(path), savedSchema);
  try {
    return new Run(run as RunState, points);
  } catch (error) {
    throw new InputError(`this run is damaged, or is of another grid: ${reasonOf(error)}`, { file: path });
  }
}
