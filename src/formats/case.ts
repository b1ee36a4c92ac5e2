import { type Network, networkSchema } from '../engine/network/network';

/** Something that a file holds and the model does not, or that was assumed in reading it. */
export interface CaseNote {
  message: string;
  /** The first line that it concerns. */
  line?: number;
}

export interface Case {
  network: Network;
  notes: CaseNote[];
}

export function emptyNetwork(name?: string, baseMva?: number, frequencyHz?: number): Network {
  return networkSchema.parse({ name, baseMva, frequencyHz, buses: [] });
}

/** Gathers notes, so that what a thousand records share is said once. */
export class Notes {
  private readonly byMessage = new Map<string, { line?: number; count: number }>();

  add(message: string, line?: number): void {
    const known = this.byMessage.get(message);
    if (known) known.count++;
    else this.byMessage.set(message, { line, count: 1 });
  }

  list(): CaseNote[] {
    return [...this.byMessage].map(([message, { line, count }]) => ({
      message: count > 1 ? `${message} (${count} times)` : message,
      line,
    }));
  }
}
