import { dirname, resolve } from 'node:path';

import { InputError } from '../engine/errors';
import { throwFaults } from '../formats/input-faults';
import { readSource } from '../formats/read-source';
import { type FieldFault, schemaFaults } from '../formats/schema-faults';
import { type Settings, type SettingsInput, settingsSchema } from './settings';
import { readYaml } from './yaml-document';

/** Finds the faults that only a later layer can know of, such as a study's options. */
type SettingsCheck = (settings: Settings) => Promise<FieldFault[]>;

const PATH_KEY = /(File|Files|Folder)$/;

function withPathsFrom(folder: string, value: unknown, key = ''): unknown {
  if (typeof value === 'string') return PATH_KEY.test(key) ? resolve(folder, value) : value;
  if (Array.isArray(value)) return value.map((item) => withPathsFrom(folder, item, key));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, withPathsFrom(folder, field, name)]));
}

/** A heading with all of its lines commented out is an empty section. */
function withoutEmptyFields(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutEmptyFields);
  if (typeof value !== 'object' || value === null) return value;
  const given = Object.entries(value).filter(([, field]) => field !== null);
  return Object.fromEntries(given.map(([name, field]) => [name, withoutEmptyFields(field)]));
}

/** Reads and checks a settings file, and names every fault with its line. */
export async function loadSettings(path: string, check?: SettingsCheck): Promise<Settings> {
  const { data, shown, lineOf } = readYaml(readSource(path));
  const refuse = (faults: FieldFault[]) =>
    throwFaults(faults.map((fault) => new InputError(fault.reason, { file: path, line: lineOf(fault.path) })));

  const parsed = settingsSchema.safeParse(withoutEmptyFields(data ?? {}));
  if (parsed.error) refuse(schemaFaults(parsed.error.issues, withoutEmptyFields(shown ?? {})));
  const settings = withPathsFrom(dirname(path), parsed.data) as Settings;
  if (check) refuse(await check(settings));
  return settings;
}

/** Checks settings that a program gives. Their paths start from the working folder. */
export function parseSettings(input: SettingsInput): Settings {
  const parsed = settingsSchema.safeParse(input);
  if (parsed.data) return withPathsFrom('.', parsed.data) as Settings;
  const hidden = JSON.stringify(input, (key, value: unknown) => (/password/i.test(key) ? '(a secret)' : value));
  const faults = schemaFaults(parsed.error.issues, JSON.parse(hidden));
  throw new InputError(faults.map(({ reason }) => `settings: ${reason}`).join('\n'));
}
