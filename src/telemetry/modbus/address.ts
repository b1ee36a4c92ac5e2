// unit:table:register[:type[:order]], such as 3:holding:100:float32:cdab, 3:input:7:bit4 or 3:coil:12
import { InputError, quoted, suggestion } from '../../engine/errors';
import { BYTE_ORDERS, type ModbusSettings } from '../link-settings';
import { isSetPoint, isStatus, type Quantity } from '../point';
import { type ByteOrder, REGISTER_TYPES, registerCount, type RegisterType } from './registers';

const TABLES = ['coil', 'discrete', 'input', 'holding'] as const;
export type ModbusTable = (typeof TABLES)[number];

export interface ModbusAddress {
  unit: number;
  table: ModbusTable;
  /** As on the wire, from 0. */
  start: number;
  /** Registers, or bits in a table of bits. */
  length: number;
  type: RegisterType;
  order: ByteOrder;
  /** Within the register; bit 0 is the least significant. */
  bits?: { first: number; count: number };
}

export const isBitTable = (table: ModbusTable): boolean => table === 'coil' || table === 'discrete';

function oneOf<Name extends string>(what: string, text: string, names: readonly Name[]): Name {
  const found = names.find((name) => name === text);
  if (found) return found;
  throw new InputError(`the ${what} is one of ${names.join(', ')}, not ${quoted(text)}.${suggestion(text, names)}`);
}

function wholeNumber(what: string, text: string, least: number, most: number): number {
  const value = /^(\d+|0x[\da-f]+)$/.test(text) ? Number(text) : NaN;
  if (value >= least && value <= most) return value;
  throw new InputError(`the ${what} is a whole number from ${least} to ${most}, not ${quoted(text)}.`);
}

type Layout = Pick<ModbusAddress, 'length' | 'type' | 'bits'>;

function bitLayout(type: string | undefined, quantity: Quantity): Layout {
  if (type !== undefined) throw new InputError('a coil or discrete input takes no type.');
  if (!isStatus(quantity) && quantity !== 'set-status') throw new InputError(`a single bit cannot hold ${quantity}.`);
  return { length: quantity === 'double-status' ? 2 : 1, type: 'uint16' };
}

function registerLayout(type: string | undefined, quantity: Quantity): Layout {
  if (type === undefined) {
    if (isStatus(quantity) || quantity === 'set-status') return { length: 1, type: 'uint16' };
    throw new InputError(`a register needs a type, one of ${REGISTER_TYPES.join(', ')}.`);
  }
  if (!type.startsWith('bit')) {
    const known = oneOf('type', type, REGISTER_TYPES);
    return { length: registerCount(known), type: known };
  }
  if (!isStatus(quantity)) throw new InputError(`a bit of a register cannot hold ${quantity}.`);
  const count = quantity === 'double-status' ? 2 : 1;
  return { length: 1, type: 'uint16', bits: { first: wholeNumber('bit', type.slice(3), 0, 16 - count), count } };
}

type Conventions = Pick<ModbusSettings, 'protocol' | 'firstRegister' | 'byteOrder'>;

export function parseModbusAddress(text: string, quantity: Quantity, link: Conventions): ModbusAddress {
  const parts = text.toLowerCase().split(/\s*:\s*/);
  if (parts.length < 3 || parts.length > 5) {
    throw new InputError('write unit:table:register:type, such as 1:holding:100:float32.');
  }
  const [type, order] = [parts.at(3), parts.at(4)];
  const isSerial = link.protocol === 'modbus-rtu';
  const unit = wholeNumber('unit', parts[0], isSerial ? 1 : 0, isSerial ? 247 : 255);
  const table = oneOf('table', parts[1], TABLES);
  if (isSetPoint(quantity) && table !== 'coil' && table !== 'holding') {
    throw new InputError('a set point goes to a coil or a holding register.');
  }
  const layout = isBitTable(table) ? bitLayout(type, quantity) : registerLayout(type, quantity);
  const first = link.firstRegister;
  const start = wholeNumber('register', parts[2], first, 65_536 - layout.length + first) - first;
  // A link's order is meant for values that span registers; a lone register follows the standard unless it says otherwise.
  const usual = layout.length > 1 ? link.byteOrder : 'abcd';
  return { unit, table, start, ...layout, order: order === undefined ? usual : oneOf('order', order, BYTE_ORDERS) };
}
