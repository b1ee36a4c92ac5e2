import type { Action } from '../../engine/network/actions';
import type { StateReport } from '../../engine/network/state-report';
import { BREAKERS, type GridState } from '../grid/grid-state';

const LISTS = ['buses', 'branches', 'generators', 'loads', 'shunts', 'switches'] as const;
const POSITIONS = [...BREAKERS, 'tap'];

function positionsSetBy(action: Action): [quantity: string, value: number][] {
  if (action.type === 'set-tap' && action.position !== undefined) return [['tap', action.position]];
  if (action.type !== 'open' && action.type !== 'close') return [];
  const quantities = action.end ? [`${action.end}Closed`] : BREAKERS;
  return quantities.map((quantity) => [quantity, Number(action.type === 'close')]);
}

/** The breakers as the actions leave them, with the flows of a solution. With none, the flows are unknown. */
export function changedGrid(base: GridState, actions: readonly Action[], solution?: StateReport): GridState {
  const positions = new Map<string, Partial<Record<string, number>>>();
  for (const action of actions) {
    if (!('element' in action)) continue;
    positions.set(action.element, { ...positions.get(action.element), ...Object.fromEntries(positionsSetBy(action)) });
  }
  const rows = LISTS.flatMap((list): { id: string }[] => solution?.[list] ?? []);
  const solved = new Map(rows.map(({ id, ...values }): [string, Partial<Record<string, number>>] => [id, values]));
  return base.map((element, quantity) => {
    if (!POSITIONS.includes(quantity)) return solved.get(element)?.[quantity];
    return positions.get(element)?.[quantity] ?? base.value(element, quantity);
  });
}
