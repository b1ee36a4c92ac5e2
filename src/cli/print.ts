// Results for people, on a terminal.
import type { Cell, Column, Table } from '../formats/table';
import type { Summary } from '../studies/definition';

/** Names come from users' files, and must not drive the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

function cellText(cell: Cell, decimals?: number): string {
  if (typeof cell === 'boolean') return cell ? 'yes' : 'no';
  if (typeof cell !== 'number') return printable(cell ?? '');
  const text = decimals === undefined ? String(Number(cell.toPrecision(7))) : cell.toFixed(decimals);
  return Number(text) === 0 ? text.replace('-', '') : text;
}

/** Numbers stand to the right. A column with nothing in it is left out. */
export function formatTable({ title, columns, rows }: Table): string {
  const layOut = ({ heading, decimals }: Column, k: number): string[][] => {
    const cells = rows.map((row) => cellText(row[k], decimals));
    if (cells.every((cell) => cell === '')) return [];
    const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), heading.length);
    const isNumeric = rows.some((row) => typeof row[k] === 'number');
    return [
      [heading, '─'.repeat(width), ...cells].map((text) => (isNumeric ? text.padStart(width) : text.padEnd(width))),
    ];
  };
  const laidOut = columns.flatMap(layOut);
  const lines = (laidOut.at(0) ?? []).map((_, line) =>
    laidOut
      .map((column) => column[line])
      .join('  ')
      .trimEnd(),
  );
  return [printable(title), ...lines].join('\n');
}

/** Prints those that have rows. */
export function printTables(tables: readonly Table[]): void {
  for (const table of tables) if (table.rows.length > 0) console.log(`${formatTable(table)}\n`);
}

export function printSummary(summary: Summary): void {
  const width = Math.max(...Object.keys(summary).map((name) => name.length));
  for (const [name, value] of Object.entries(summary)) {
    if (value !== null) console.log(`${name.padEnd(width)}  ${cellText(value)}`);
  }
}
