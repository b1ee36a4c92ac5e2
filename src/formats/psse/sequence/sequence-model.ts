// A network as a sequence file adds to it. Elements are found by the ids that the RAW reader gives them.
import { indexById } from '../../../engine/network/elements';
import type { Branch, Network } from '../../../engine/network/network';
import { Notes } from '../../case';
import type { PsseRecord } from '../records';

type List = 'generators' | 'loads' | 'shunts' | 'branches';
type Element<Of extends List> = Network[Of][number];

export interface Impedance {
  rPu: number;
  xPu: number;
}

export const busNumber = (record: PsseRecord, field = 'I'): number => Math.abs(record.integer(field));

/** None where both parts are 0 or left out, which is how the file says so. */
export function impedanceIn(record: PsseRecord, r: string, x: string, scale = 1): Impedance | undefined {
  const [rPu, xPu] = [record.number(r, 0) * scale, record.number(x, 0) * scale];
  if (!Number.isFinite(rPu) || !Number.isFinite(xPu)) record.fail(`${r} and ${x} are too large.`);
  return rPu === 0 && xPu === 0 ? undefined : { rPu, xPu };
}

export class SequenceModel {
  /** Its elements are copies, which the readers change in place. */
  readonly network: Network;
  readonly notes = new Notes();
  found = 0;
  firstStray?: PsseRecord;

  constructor(private readonly original: Network) {
    const copies = <Item>(items: Item[]) => items.map((item) => ({ ...item }));
    const { generators, loads, shunts, branches, mutualCouplings } = original;
    this.network = {
      ...original,
      generators: copies(generators),
      loads: copies(loads),
      shunts: copies(shunts),
      branches: copies(branches),
      mutualCouplings: [...mutualCouplings],
    };
  }

  note(record: PsseRecord, message: string): void {
    this.notes.add(message, record.place.line);
  }

  /** The element with the first of these ids that the case has. */
  find<Of extends List>(list: Of, record: PsseRecord, ...ids: string[]): Element<Of> | undefined {
    const index = indexById(this.original[list]);
    const at = ids.map((id) => index.get(id)).find((k) => k !== undefined);
    if (at !== undefined) {
      this.found++;
      return this.network[list][at];
    }
    this.stray(record);
    return undefined;
  }

  /** A branch between two buses, which the case may have the other way round. */
  branch(
    record: PsseRecord,
    from: string,
    to: string,
    circuit: string,
  ): { branch: Branch; isTurned: boolean } | undefined {
    const [i, j, name] = [busNumber(record, from), busNumber(record, to), record.identifier(circuit)];
    const branch = this.find('branches', record, `${i}-${j}-${name}`, `${j}-${i}-${name}`);
    return branch && { branch, isTurned: branch.id !== `${i}-${j}-${name}` };
  }

  hasBus(record: PsseRecord, bus: string): boolean {
    const isThere = indexById(this.original.buses).has(bus);
    if (isThere) this.found++;
    else this.stray(record);
    return isThere;
  }

  /** What turns ohms at a bus into per unit of an MVA base. */
  perOhm(record: PsseRecord, bus: string, baseMva: number): number {
    const { buses } = this.original;
    const baseKv = buses[indexById(buses).get(bus) ?? 0].baseKv;
    return baseKv > 0
      ? baseMva / baseKv ** 2
      : record.fail(`an impedance is in ohms, but bus ${bus} has no base voltage.`);
  }

  private stray(record: PsseRecord): void {
    this.firstStray ??= record;
    this.note(record, 'A record is for equipment that the case does not have, and was left out.');
  }
}
