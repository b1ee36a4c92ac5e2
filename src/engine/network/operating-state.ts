// The part of a network that changes from minute to minute, as plain columns in the order of the model's lists.
// It is what snapshots store and threads exchange; the equipment travels once per model version.
import { inheritIndex } from './elements';
import type { Network } from './network';

const COLUMNS = {
  buses: ['isolated', 'vmPu', 'vaDeg'],
  switches: ['closed'],
  branches: ['fromClosed', 'toClosed', 'ratio', 'shiftDeg'],
  generators: ['closed', 'pMw', 'qMvar', 'vmPu'],
  loads: ['closed', 'pMw', 'qMvar'],
  shunts: ['closed', 'bMvar'],
  dcLines: ['closed', 'pFromMw', 'qFromMvar', 'pToMw', 'qToMvar'],
} as const;

type List = keyof typeof COLUMNS;
type Columns<Element, Field> = { [F in Field & keyof Element]: Element[F][] };
export type OperatingState = { [L in List]: Columns<Network[L][number], (typeof COLUMNS)[L][number]> };

const LISTS = Object.keys(COLUMNS) as List[];
type Row = { id: string } & Record<string, unknown>;

export function stateOf(network: Network): OperatingState {
  const columnsOf = (rows: Row[], fields: readonly string[]) =>
    Object.fromEntries(fields.map((field) => [field, rows.map((row) => row[field])]));
  return Object.fromEntries(LISTS.map((list) => [list, columnsOf(network[list], COLUMNS[list])])) as OperatingState;
}

/** The same equipment at another operating point. */
export function withState(network: Network, state: OperatingState): Network {
  const restate = (rows: Row[], stored: Record<string, unknown[]>) => {
    const columns = Object.entries(stored);
    if (columns.some(([, column]) => column.length !== rows.length)) throw new Error('the state is of another model');
    const restated = rows.map((row, k) => {
      if (columns.every(([field, column]) => row[field] === column[k])) return row;
      const changed = { ...row };
      for (const [field, column] of columns) changed[field] = column[k];
      return changed;
    });
    return inheritIndex(restated, rows);
  };
  return { ...network, ...Object.fromEntries(LISTS.map((list) => [list, restate(network[list], state[list])])) };
}
