// Merging points into as few reads as the protocol allows.
import type { ModbusSettings } from '../link-settings';
import { isBitTable, type ModbusAddress, type ModbusTable } from './address';
import { decodeRegisters } from './registers';

export interface Item extends ModbusAddress {
  channel: number;
}

/** One read. Its items are in the order of their addresses. */
export interface Block {
  unit: number;
  table: ModbusTable;
  start: number;
  length: number;
  items: Item[];
}

/** 2,000 bits, like 125 registers, fill one response. */
const BITS_PER_REGISTER = 16;

type Limits = Pick<ModbusSettings, 'maxBlockRegisters' | 'maxGapRegisters'>;

function blockOf(items: Item[]): Block {
  const { unit, table, start } = items[0];
  const end = items.reduce((last, item) => Math.max(last, item.start + item.length), start);
  return { unit, table, start, length: end - start, items };
}

function canTake(block: Block, item: Item, { maxBlockRegisters, maxGapRegisters }: Limits): boolean {
  if (block.unit !== item.unit || block.table !== item.table) return false;
  const size = isBitTable(item.table) ? BITS_PER_REGISTER : 1;
  const gap = item.start - (block.start + block.length);
  return gap <= maxGapRegisters * size && item.start + item.length - block.start <= maxBlockRegisters * size;
}

/** A value never straddles two reads, whose halves could come from different moments. */
export function planBlocks(items: readonly Item[], limits: Limits): Block[] {
  const blocks: Block[] = [];
  for (const item of items.toSorted((a, b) => a.unit - b.unit || a.table.localeCompare(b.table) || a.start - b.start)) {
    const last = blocks.at(-1);
    if (last && canTake(last, item, limits)) {
      last.items.push(item);
      last.length = Math.max(last.length, item.start + item.length - last.start);
    } else {
      blocks.push(blockOf([item]));
    }
  }
  return blocks;
}

/** Two smaller reads, or nothing when all the items share one address. */
export function halve({ items }: Block): Block[] | undefined {
  const starts = [...new Set(items.map((item) => item.start))];
  if (starts.length < 2) return undefined;
  const cut = items.findIndex((item) => item.start === starts[starts.length >> 1]);
  return [blockOf(items.slice(0, cut)), blockOf(items.slice(cut))];
}

/** An item's raw value, from the registers or bits that its block's read gave. */
export function rawValue(item: Item, block: Block, data: readonly number[] | readonly boolean[]): number {
  const at = item.start - block.start;
  if (isBitTable(item.table)) return Number(data[at]) + (item.length === 2 ? 2 * Number(data[at + 1]) : 0);
  const value = decodeRegisters(data as readonly number[], at, item.type, item.order);
  return item.bits ? (value >> item.bits.first) & ((1 << item.bits.count) - 1) : value;
}
