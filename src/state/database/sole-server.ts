// One server to a database. The claim is an advisory lock, which ends with the connection that holds it.
import { Client } from 'pg';

import { codeOf } from '../../runtime/reason';

/** Any number will do, if it is the same in every release. */
const LOCK_KEY = 0x7469_656c;
const LOCK_NOT_AVAILABLE = '55P03';
const CONNECT_MS = 10_000;
const RETRY_MS = 1000;
const TAKEN = 'another Tieline server is using it';

/** The lock of a machine that has vanished ends after some 20 s. That of a killed process takes a moment. */
const CLAIM = `
  SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 3; SET tcp_keepalives_count = 3;
  SET idle_session_timeout = 0; SET lock_timeout = '2s';
  SELECT pg_advisory_lock(${LOCK_KEY})`;

export class SoleServer {
  /** Another server took the database while this one was cut off from it. */
  isDisplaced = false;

  private client: Client | undefined;
  private retry: NodeJS.Timeout | undefined;
  private isReleased = false;

  constructor(private readonly url: string) {}

  /** Rejects when another server has the database. A claim that is lost with its connection is made again. */
  async claim(): Promise<void> {
    const client = (this.client = new Client({
      connectionString: this.url,
      application_name: 'tieline',
      connectionTimeoutMillis: CONNECT_MS,
      keepAlive: true,
      keepAliveInitialDelayMillis: CONNECT_MS,
    }));
    client.on('error', () => undefined);
    try {
      await client.connect();
      await client.query(CLAIM);
    } catch (error) {
      client.connection.stream.destroy();
      this.isDisplaced = codeOf(error) === LOCK_NOT_AVAILABLE;
      throw this.isDisplaced ? new Error(TAKEN) : error;
    }
    this.isDisplaced = false;
    client.once('end', () => this.claimSoon());
  }

  release(): void {
    this.isReleased = true;
    clearTimeout(this.retry);
    this.client?.connection.stream.destroy();
  }

  private claimSoon(): void {
    if (this.isReleased) return;
    this.retry = setTimeout(() => void this.claim().catch(() => this.claimSoon()), RETRY_MS).unref();
  }
}
