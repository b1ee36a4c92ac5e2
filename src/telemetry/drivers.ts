// The one place that knows which protocols there are.
import type { Channel, Driver } from './driver';
import type { LinkSettings } from './link-settings';
import { modbusDriver } from './modbus/connection';
import { isSparkplug } from './mqtt/address';
import { mqttDriver } from './mqtt/connection';
import { opcUaDriver } from './opcua/connection';

export function createDriver(link: LinkSettings, channels: readonly Channel[], dataFolder: string): Driver {
  if (link.protocol === 'opcua') return opcUaDriver(link, channels, dataFolder);
  return link.protocol === 'mqtt' ? mqttDriver(link, channels) : modbusDriver(link, channels);
}

/** Whether the protocol itself tells of a lost source, so that silence means no change. */
export function reportsByException({ protocol }: LinkSettings, address: string): boolean {
  return protocol === 'opcua' || (protocol === 'mqtt' && isSparkplug(address));
}
