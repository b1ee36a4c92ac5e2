// The entry of a thread that serves some of the links. It loads only the protocols that it is asked for.
import { Serial } from '../../runtime/serial';
import { emit, serve } from '../../runtime/thread';
import type { DeviceServer, Scan, ServerPlan, StartServer } from './servers/device-server';
import type { FieldLink } from './wiring';

const SERVERS: Record<FieldLink, () => Promise<{ startServer: StartServer }>> = {
  opcua: () => import('./servers/opcua-server'),
  'modbus-1': () => import('./servers/modbus-server'),
  'modbus-2': () => import('./servers/modbus-server'),
  mqtt: () => import('./servers/mqtt-server'),
};

export class Servers {
  private readonly servers = new Map<FieldLink, DeviceServer>();
  private readonly plugged = new Set<FieldLink>();
  private latest: Scan | undefined;
  private readonly changes = new Serial();

  /** Gives the port. */
  async start(link: FieldLink, plan: ServerPlan): Promise<number> {
    const { startServer } = await SERVERS[link]();
    const server = await startServer(plan, emit);
    this.servers.set(link, server);
    if (this.latest) server.show(this.latest);
    this.plugged.add(link);
    return server.listen();
  }

  show(scan: Scan): void {
    this.latest = scan;
    for (const server of this.servers.values()) server.show(scan);
  }

  /** One change at a time, and none if the link is already as asked. */
  plug(link: FieldLink, isPlugged: boolean): Promise<void> {
    return this.changes.run(async () => {
      const server = this.servers.get(link);
      if (!server || this.plugged.has(link) === isPlugged) return;
      await (isPlugged ? server.listen() : server.unplug());
      this.plugged[isPlugged ? 'add' : 'delete'](link);
    });
  }
}

serve(new Servers());
