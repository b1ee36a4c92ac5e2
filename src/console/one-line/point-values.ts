import type { PointValue } from '../../server/api-types';
import { isClosed } from '../grid/condition';
import type { Equipment } from '../grid/equipment';
import type { GridState } from '../grid/grid-state';

export const isStatus = ({ quantity }: PointValue): boolean => quantity === 'status' || quantity === 'double-status';

export function decimalsOf({ quantity }: PointValue): number {
  if (quantity === 'voltage-pu' || quantity === 'frequency-hz') return 3;
  return quantity === 'tap' || quantity === 'current-a' ? 0 : 1;
}

/** The estimator's value of what a point measures, in the point's unit. */
export function estimateOf(point: PointValue, equipment: Equipment, grid: GridState): number | undefined {
  const element = equipment.elements.get(point.element);
  if (!element) return undefined;
  const value = (quantity: string, id = element.id) => grid.value(id, quantity);
  const times = (factor: number, given?: number) => (given === undefined ? undefined : factor * given);
  const side = { from: 'From', to: 'To', none: '' }[point.end ?? 'none'];
  const [mw, mvar] = [value(`p${side}Mw`), value(`q${side}Mvar`)];
  switch (point.quantity) {
    case 'mw':
      return mw;
    case 'mvar':
      return mvar;
    case 'voltage-pu':
      return value('vmPu');
    case 'voltage-kv':
      return times(equipment.baseKvOf(element.id), value('vmPu'));
    case 'angle-deg':
      return value('vaDeg');
    case 'tap':
      return value('tap');
    case 'current-a': {
      const bus = 'from' in element ? element[point.end ?? 'from'] : element.id;
      const kv = times(equipment.baseKvOf(bus), value('vmPu', bus));
      return kv && mw !== undefined && mvar !== undefined
        ? (1000 * Math.hypot(mw, mvar)) / (Math.sqrt(3) * kv)
        : undefined;
    }
    default: {
      const closed = isStatus(point) ? isClosed(grid, element, point.end) : undefined;
      return closed === undefined ? undefined : Number(closed);
    }
  }
}
