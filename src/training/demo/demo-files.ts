// The demo writes the same two files that an integrator would, and starts from them.
import { existsSync } from 'node:fs';
import { appendFile, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

import { stringify } from 'yaml';

import { InputError, quoted } from '../../engine/errors';
import { reasonOf } from '../../runtime/reason';
import type { SettingsInput } from '../../settings/settings';
import { DEMO_SETTINGS_FILE } from '../../settings/training-folder';
import type { Point } from '../../telemetry/point';
import { writePointList } from '../../telemetry/point-list';

const POINTS_FILE = 'demo-points.csv';
const HEADING = '# Written by `tieline demo` at every start.\n';
/** A system whose database is elsewhere still keeps its lock, its certificates or its first token here. */
const SIGNS_OF_A_SYSTEM = ['postgres', 'lock', 'pki', 'admin-token'];

/** Marks a folder as the demo's. A real system's must never get simulated data, or the demo's admin. */
export async function claimFolder(folder: string): Promise<void> {
  const marker = join(folder, DEMO_SETTINGS_FILE);
  try {
    const sign = SIGNS_OF_A_SYSTEM.find((name) => existsSync(join(folder, name)));
    if (sign && !existsSync(marker)) throw new Error(`it holds a real system's ${quoted(sign)}`);
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await appendFile(marker, '', { mode: 0o600 });
  } catch (error) {
    throw new InputError(`cannot be the demo's data folder: ${reasonOf(error)}.`, { file: folder });
  }
}

/** Resolves to the path of the settings file. */
export async function writeDemoFiles(
  folder: string,
  settings: Omit<SettingsInput, 'pointsFile' | 'dataFolder'>,
  points: Point[],
): Promise<string> {
  await writeFile(join(folder, POINTS_FILE), writePointList(points));
  const path = join(folder, DEMO_SETTINGS_FILE);
  await writeFile(path, HEADING + stringify({ pointsFile: POINTS_FILE, dataFolder: '.', ...settings }));
  return path;
}
