// The open streams. An event is serialised once for all of them, and nobody is waited for.
import type { Writable } from 'node:stream';

import type { StreamEvent } from './events';

/** A client that is this far behind, beyond the largest message that it has been sent, is dropped. */
const BACKLOG_BYTES = 2 ** 21;

export const frame = (event: StreamEvent): Buffer =>
  Buffer.from(`event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`);

interface Listener {
  isAllowed: () => boolean;
  largestBytes: number;
}

export class Audience {
  private readonly listeners = new Map<Writable, Listener>();

  get size(): number {
    return this.listeners.size;
  }

  join(stream: Writable, greeting: Buffer, isAllowed: () => boolean): void {
    this.listeners.set(stream, { isAllowed, largestBytes: greeting.length });
    stream.on('close', () => this.listeners.delete(stream));
    stream.write(greeting);
  }

  /** One who is dropped connects again, and gets the present in place of all that was missed. */
  send(message: () => Buffer): void {
    if (this.size === 0) return;
    const bytes = message();
    for (const [stream, listener] of this.listeners) {
      listener.largestBytes = Math.max(listener.largestBytes, bytes.length);
      if (stream.writableLength > listener.largestBytes + BACKLOG_BYTES) this.drop(stream);
      else stream.write(bytes);
    }
  }

  dismissUnallowed(): void {
    for (const [stream, { isAllowed }] of this.listeners) if (!isAllowed()) this.drop(stream);
  }

  close(): void {
    for (const stream of this.listeners.keys()) stream.end();
    this.listeners.clear();
  }

  private drop(stream: Writable): void {
    this.listeners.delete(stream);
    stream.destroy();
  }
}
