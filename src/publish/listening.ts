import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { hostname } from 'node:os';

import { InputError } from '../engine/errors';
import { reasonOf } from '../runtime/reason';

interface Listener {
  host: string;
  port: number;
}

export const reachableName = (host: string): string => (['0.0.0.0', '::'].includes(host) ? hostname() : host);

export function urlOf(scheme: string, { host, port }: Listener): string {
  const name = reachableName(host);
  return `${scheme}://${name.includes(':') ? `[${name}]` : name}:${port}`;
}

export function cannotListen(setting: string, { host, port }: Listener, error: unknown): InputError {
  return new InputError(`${setting}: Tieline cannot listen on ${host} port ${port}: ${reasonOf(error)}`);
}

/** Waits for a server that has been told to listen, and gives its URL. */
export async function whenListening(
  server: Server,
  scheme: string,
  setting: string,
  listener: Listener,
): Promise<string> {
  await once(server, 'listening').catch((error: unknown) => {
    throw cannotListen(setting, listener, error);
  });
  return urlOf(scheme, { host: listener.host, port: (server.address() as AddressInfo).port });
}
