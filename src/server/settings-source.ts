import { InputError } from '../engine/errors';
import { describePath, type FieldFault } from '../formats/schema-faults';
import { loadSettings, parseSettings } from '../settings/read-settings';
import type { Settings, SettingsInput } from '../settings/settings';
import { trainingFolderFaults } from '../settings/training-folder';
import { catalogue } from '../studies/catalogue';
import { StudyList } from '../studies/pool/study-list';

/** The path of a settings file, or the same settings as an object. */
export type SettingsSource = string | SettingsInput;

async function furtherFaults(settings: Settings): Promise<FieldFault[]> {
  const list = new StudyList(catalogue);
  await list.restore();
  return [...list.faultsIn(settings), ...trainingFolderFaults(settings)];
}

export async function settingsFrom(source: SettingsSource): Promise<Settings> {
  if (typeof source === 'string') return loadSettings(source, furtherFaults);
  const settings = parseSettings(source);
  const faults = await furtherFaults(settings);
  if (faults.length === 0) return settings;
  throw new InputError(faults.map(({ path, reason }) => `settings, ${describePath(path)}: ${reason}`).join('\n'));
}
