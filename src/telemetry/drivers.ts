// The one place that knows which protocols there are. Each has a thread, so that polling keeps its pace and
// keep-alives are answered whatever the event loop is doing.
import type { Channel, Driver } from './driver';
import type { LinkSettings } from './link-settings';
import { connectModbus } from './modbus/connection';
import { isSparkplug } from './mqtt/address';
import { ProtocolThread } from './threads/protocol-thread';
import { RemoteConnection } from './threads/remote-connection';

const THREADS = {
  opcua: new ProtocolThread('opcua'),
  'modbus-tcp': new ProtocolThread('modbus'),
  mqtt: new ProtocolThread('mqtt'),
};

export function createDriver(link: LinkSettings, channels: readonly Channel[], dataFolder: string): Driver {
  // A serial line is slow, and its native binding works with the main thread's event loop.
  if (link.protocol === 'modbus-rtu') {
    return (receiver, endpoint) => connectModbus({ link, endpoint, channels, dataFolder }, receiver);
  }
  const json = JSON.stringify(channels);
  return (receiver, endpoint) =>
    new RemoteConnection(THREADS[link.protocol], { plan: { link, endpoint, dataFolder }, channels: json }, receiver);
}

/** Where a link leads, with no secret. Attempts take turns among them. */
export function endpointsOf(link: LinkSettings): string[] {
  if (link.protocol === 'opcua') return link.standbyEndpoint ? [link.endpoint, link.standbyEndpoint] : [link.endpoint];
  if (link.protocol === 'mqtt') return [link.url];
  return [link.protocol === 'modbus-tcp' ? `${link.host}:${link.port}` : link.device];
}

/** Whether the protocol itself tells of a lost source, so that silence means no change. */
export function reportsByException({ protocol }: LinkSettings, address: string): boolean {
  return protocol === 'opcua' || (protocol === 'mqtt' && isSparkplug(address));
}
