// The estimated grid as a flat list of numbers, for displays, trends and registers.
import type { Network } from '../../engine/network/network';
import type { StateReport } from '../../engine/network/state-report';
import { nearestPosition, tapRange } from '../../engine/network/taps';
import type { ElementValue } from '../definition';

const REPORTED = {
  buses: ['vmPu', 'vaDeg'],
  branches: ['pFromMw', 'qFromMvar', 'pToMw', 'qToMvar', 'loadingPct'],
  generators: ['pMw', 'qMvar'],
  loads: ['pMw', 'qMvar'],
  shunts: ['qMvar'],
  switches: ['pFromMw', 'qFromMvar'],
} as const;

/** A breaker is 1 when closed. */
const SWITCHED = {
  branches: ['fromClosed', 'toClosed'],
  generators: ['closed'],
  loads: ['closed'],
  shunts: ['closed'],
  switches: ['closed'],
  dcLines: ['closed'],
} as const;

type Row = { id: string } & Record<string, unknown>;

function fieldsOf<List extends string>(lists: Record<NoInfer<List>, Row[]>, fields: Record<List, readonly string[]>) {
  const values: ElementValue[] = [];
  for (const list of Object.keys(fields) as List[]) {
    for (const row of lists[list]) {
      for (const quantity of fields[list]) values.push({ element: row.id, quantity, value: Number(row[quantity]) });
    }
  }
  return values;
}

function tapsOf({ branches }: Network): ElementValue[] {
  return branches.flatMap((branch) => {
    const range = tapRange(branch);
    return range ? [{ element: branch.id, quantity: 'tap', value: nearestPosition(range, branch[range.moves]) }] : [];
  });
}

export function gridValues(network: Network, report: StateReport): ElementValue[] {
  return [...fieldsOf(report, REPORTED), ...fieldsOf(network, SWITCHED), ...tapsOf(network)];
}
