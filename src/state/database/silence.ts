import type { Socket } from 'node:net';

import type { Pool, PoolClient } from 'pg';

// eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- pg types its socket as a Duplex.
const socketOf = (client: PoolClient) => client.connection.stream as Socket;

/**
 * Cuts a connection that falls silent while it is in use, which fails its statement and rolls its transaction back.
 * PostgreSQL's own timeout would be no help against a frozen server or a broken network.
 */
export function cutSilentConnections(pool: Pool, timeoutS: number): void {
  const guarded = new WeakSet<Socket>();
  pool.on('acquire', (client) => {
    const socket = socketOf(client).setTimeout(1000 * timeoutS);
    if (guarded.has(socket)) return;
    guarded.add(socket);
    socket.on('timeout', () => {
      const error = new Error(`the database has not answered for ${timeoutS} s`);
      socket.destroy(Object.assign(error, { code: 'ETIMEDOUT' }));
    });
  });
  pool.on('release', (_error, client) => socketOf(client).setTimeout(0));
}
