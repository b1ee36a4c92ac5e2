import { ELEMENT_LISTS } from '../engine/network/elements';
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

export function countElements(network: Network): Record<string, number> {
  return Object.fromEntries(ELEMENT_LISTS.map((list) => [list, network[list].length]));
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
    const inOrder = [...this.byMessage].sort(([, a], [, b]) => (a.line ?? 0) - (b.line ?? 0));
    return inOrder.map(([message, { line, count }]) => ({
      message: count > 1 ? `${message} (${count} times)` : message,
      line,
    }));
  }
}
