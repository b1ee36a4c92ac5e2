// The network as it grows from a RAW file, and what its records need to look up.
import type { Bus, Network } from '../../engine/network/network';
import { emptyNetwork, type Notes } from '../case';
import { CircuitCounter, nameOf } from '../element-ids';
import type { RawFile } from './raw-file';
import type { PsseRecord } from './records';

export const BUS_TYPE = { load: 1, generator: 2, swing: 3, isolated: 4 } as const;

export interface Terminal {
  node: Bus;
  line: number;
  isUsed?: boolean;
}

/** A bus as PSS/E numbers it. In a node-breaker substation it has several nodes, of which `bus` is one. */
export interface RawBus {
  number: number;
  type: number;
  line: number;
  bus: Bus;
  nodes?: Map<number, Bus>;
  /** The node on which each piece of equipment ends, by `terminalKey`. */
  terminals?: Map<string, Terminal>;
}

/** `kind` is PSS/E's letter for the equipment, and `others` are the buses of its other ends. */
export function terminalKey(kind: string, identifier: string, others: readonly number[]): string {
  return [kind === '2' ? 'B' : kind, identifier, ...others.toSorted((a, b) => a - b)].join(' ');
}

export class RawModel {
  readonly network: Network;
  readonly buses = new Map<number, RawBus>();
  private readonly ids = new Set<string>();
  private readonly counter = new CircuitCounter();

  constructor(
    readonly file: RawFile,
    private readonly notes: Notes,
  ) {
    const { header, title } = file;
    this.network = emptyNetwork(nameOf(title), header.positive('SBASE', 100), header.positiveOrNone('BASFRQ'));
  }

  note(record: PsseRecord, message: string): void {
    this.notes.add(message, record.place.line);
  }

  noteAt(line: number, message: string): void {
    this.notes.add(message, line);
  }

  isTaken(id: string): boolean {
    return this.ids.has(id);
  }

  /** A repeated id is made unique by its line, so that no record is lost. */
  claim(id: string, line: number): string {
    if (this.ids.has(id)) {
      this.notes.add(
        'A record repeats the identifier of an earlier one. Both were kept; the later id ends in ~ and its line.',
        line,
      );
      return this.claim(`${id}~${line}`, line);
    }
    this.ids.add(id);
    return id;
  }

  /** For equipment that PSS/E knows by name alone. */
  nextId(stem: string, line: number): string {
    return this.claim(this.counter.next(stem), line);
  }

  /** A minus sign only marks the metered end. */
  busOf(record: PsseRecord, field: string): RawBus {
    const number = Math.abs(record.integer(field));
    return this.buses.get(number) ?? record.fail(`bus ${number} is not in the bus data.`);
  }

  /** The id of the node on which a piece of equipment ends. */
  terminal(at: RawBus, kind: string, identifier: string, others: RawBus[] = []): string {
    const terminal = at.terminals?.get(
      terminalKey(
        kind,
        identifier,
        others.map(({ number }) => number),
      ),
    );
    if (!terminal) return at.bus.id;
    terminal.isUsed = true;
    return terminal.node.id;
  }

  /** The bus that a control watches: undefined for 0, and for one that is not there. */
  controlledBus(record: PsseRecord, field: string): RawBus | undefined {
    const number = Math.abs(record.integer(field, 0));
    const found = this.buses.get(number);
    if (number !== 0 && !found)
      this.note(record, `A control names a bus that is not in the file; its ${field} was taken as 0.`);
    return found;
  }

  controlledNode(record: PsseRecord, controlled: RawBus, field: string): string {
    return (controlled.nodes?.get(record.integer(field, 0)) ?? controlled.bus).id;
  }

  /** The node that a shunt device regulates, unless it is on the device's own bus. */
  remoteNode(record: PsseRecord, field: string, own: RawBus): string | undefined {
    const controlled = this.controlledBus(record, field);
    return controlled && controlled !== own ? this.controlledNode(record, controlled, 'NREG') : undefined;
  }
}
