// What only one row of a list may have: an id, a breaker, a stretch of registers, a set point's address.
import { InputError, quoted } from '../../engine/errors';
import { isBitTable, type ModbusAddress } from '../modbus/address';
import { isStatus, type Point, QUANTITIES } from '../point';

interface RegisterClaim {
  /** Rows with the same layout read one value, which they may share. */
  layout: string;
  mask: number;
  line: number;
}

const WHOLE_REGISTER = 0xffff;

export class Claims {
  private readonly lines = new Map<string, number>();
  private readonly registers = new Map<string, RegisterClaim[]>();

  id({ id }: Point, isGiven: boolean, line: number): void {
    const advice = isGiven ? '' : ' Give each of the two an id.';
    this.claim(`id ${id}`, line, (first) => `the point ${quoted(id)} is also on line ${first}.${advice}`);
  }

  /** Two meters on one flow are redundancy, but two rows for one breaker or tap would contradict each other. */
  state({ element, end, quantity }: Point, line: number): void {
    if (QUANTITIES[quantity].kind !== 'discrete') return;
    const what = isStatus(quantity) ? 'status' : quantity;
    const fault = (first: number) =>
      `line ${first} already gives this ${what} of ${quoted(element)}. Use its second source.`;
    this.claim(`${what} ${end ?? ''} ${element}`, line, fault);
  }

  setPointAddress(link: string, address: string, line: number): void {
    this.claim(`write ${link}\n${address}`, line, (first) => `line ${first} already writes to this address.`);
  }

  stretch(link: string, { unit, table, start, length, type, order, bits }: ModbusAddress, line: number): void {
    const layout = `${start} ${length} ${type} ${order} ${bits?.first ?? ''} ${bits?.count ?? ''}`;
    const mask = bits ? ((1 << bits.count) - 1) << bits.first : WHOLE_REGISTER;
    for (let at = start; at < start + length; at++) {
      const key = `${unit} ${table} ${at} ${link}`;
      const others = this.registers.get(key) ?? [];
      const rival = others.find((other) => other.layout !== layout && (other.mask & mask) !== 0);
      if (rival) {
        const size = isBitTable(table)
          ? 'A two-bit status takes two addresses.'
          : '32 bits take two registers, and 64 bits four.';
        throw new InputError(`it overlaps the point on line ${rival.line}. ${size}`);
      }
      if (!others.some((other) => other.layout === layout))
        this.registers.set(key, [...others, { layout, mask, line }]);
    }
  }

  private claim(key: string, line: number, fault: (first: number) => string): void {
    const first = this.lines.get(key);
    if (first !== undefined) throw new InputError(fault(first));
    this.lines.set(key, line);
  }
}
