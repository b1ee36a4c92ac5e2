import type { SettingsInput } from '../../settings/settings';
import type { PortChooser } from './ports';

/** The demo's `publish` settings. Its OPC UA server also takes clients with no certificate, though never with no user. */
export async function demoOutputs(choosePort: PortChooser): Promise<SettingsInput['publish']> {
  return {
    opcua: { port: await choosePort(4840), securityModes: ['none', 'sign-and-encrypt'] },
    mqtt: { embedded: { port: await choosePort(1883) }, sparkplug: { groupId: 'demo' } },
    modbus: { port: await choosePort(5020) },
  };
}
