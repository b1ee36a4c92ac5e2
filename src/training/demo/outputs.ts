import type { SettingsInput } from '../../settings/settings';
import type { PortChooser } from './ports';

/** The demo's `publish` settings. */
export function demoOutputs(_choosePort: PortChooser): Promise<SettingsInput['publish']> {
  return Promise.resolve({});
}
