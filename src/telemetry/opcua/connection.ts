// The event loop's side of an OPC UA link. The stack is slow to load and heavy to run, so all links share a thread.
import { once } from 'node:events';
import { join } from 'node:path';
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';

import { packageFile } from '../../runtime/package-files';
import { reasonOf } from '../../runtime/reason';
import { within } from '../deadline';
import type { Channel, Connection, Driver, Receiver } from '../driver';
import type { OpcUaSettings } from '../link-settings';
import type { FromSession, Readings, SessionOrder, SessionPlan, ToSession } from './messages';

/** Long enough to span a reconnection, or a change of point list. */
const IDLE_THREAD_MS = 60_000;
const CLOSING_MS = 2000;

const thread = {
  worker: undefined as Worker | undefined,
  sessions: 0,
  failure: 'it ended',
  retirement: undefined as NodeJS.Timeout | undefined,
};

function startWorker(): Worker {
  const worker = new Worker(packageFile('dist/telemetry/opcua/thread.js'));
  const forget = () => {
    if (thread.worker === worker) thread.worker = undefined;
  };
  // Its sessions learn of its end when their ports close, and reconnect.
  worker.on('error', (error) => (thread.failure = reasonOf(error)));
  worker.on('exit', forget).unref();
  return worker;
}

function retireWorker(): void {
  void thread.worker?.terminate();
  thread.worker = undefined;
}

function startSession(plan: SessionPlan): MessagePort {
  const { port1, port2 } = new MessageChannel();
  clearTimeout(thread.retirement);
  thread.sessions++;
  thread.worker ??= startWorker();
  thread.worker.postMessage({ plan, port: port2 } satisfies SessionOrder, [port2]);
  return port1.once('close', () => {
    if (--thread.sessions === 0) thread.retirement = setTimeout(retireWorker, IDLE_THREAD_MS).unref();
  });
}

class OpcUaConnection implements Connection {
  readonly endpoint: string;

  private port: MessagePort | undefined;
  private readonly writes = new Map<number, (error?: string) => void>();
  private lastRequest = 0;

  constructor(
    private readonly plan: SessionPlan,
    private readonly receiver: Receiver,
  ) {
    this.endpoint = plan.endpoint;
  }

  open(): Promise<void> {
    return new Promise((opened) => {
      this.port = startSession(this.plan);
      this.port.on('message', (message: FromSession) => {
        if (message.type === 'readings') this.deliver(message.readings);
        else if (message.type === 'opened') opened();
        else if (message.type === 'written') this.writes.get(message.request)?.(message.error);
        else this.receiver.lost(message.reason);
      });
      this.port.once('close', () => {
        this.port = undefined;
        for (const settle of this.writes.values()) settle('the connection was closed');
        this.receiver.lost(`the OPC UA thread failed: ${thread.failure}`);
      });
    });
  }

  async write(channel: number, raw: number): Promise<void> {
    const request = ++this.lastRequest;
    const answer = new Promise<string | undefined>((resolve) => this.writes.set(request, resolve));
    this.post({ type: 'write', request, channel, raw });
    const error = await within(this.plan.link.timeoutMs, 'answer', answer).finally(() => this.writes.delete(request));
    if (error !== undefined) throw new Error(error);
  }

  async close(): Promise<void> {
    const { port } = this;
    if (!port) return;
    this.post({ type: 'close' });
    await within(CLOSING_MS, 'end of the session', once(port, 'close')).catch(() => port.close());
  }

  private post(message: ToSession): void {
    this.port?.postMessage(message);
  }

  private deliver({ channels, raws, times, doubts }: Readings): void {
    channels.forEach((channel, row) => {
      const doubt = doubts.get(row);
      if (doubt && !doubt.hasValue) this.receiver.failure(channel, doubt);
      else this.receiver.reading(channel, raws[row], times[row] || undefined, doubt);
    });
  }
}

export function opcUaDriver(link: OpcUaSettings, channels: readonly Channel[], dataFolder: string): Driver {
  const endpoints = link.standbyEndpoint === undefined ? [link.endpoint] : [link.endpoint, link.standbyEndpoint];
  const pkiFolder = join(dataFolder, 'pki', 'links');
  return (receiver, attempt) =>
    new OpcUaConnection({ link, endpoint: endpoints[attempt % endpoints.length], channels, pkiFolder }, receiver);
}
