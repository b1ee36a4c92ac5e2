import { existsSync } from 'node:fs';
import { join } from 'node:path';

import type { FieldFault } from '../formats/schema-faults';
import type { Settings } from './settings';

/** The demo's settings. A data folder that has them holds simulated data. */
export const DEMO_SETTINGS_FILE = 'demo.yaml';

export function trainingFolderFaults({ training, dataFolder }: Settings): FieldFault[] {
  if (training || !existsSync(join(dataFolder, DEMO_SETTINGS_FILE))) return [];
  return [
    { path: ['dataFolder'], reason: "this is the demo's data folder, whose history is simulated. Choose another." },
  ];
}
