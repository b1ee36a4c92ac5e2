// The grid that a part of the screen shows: the live one, a past one, or a copy under study.
import { createContext, use } from 'react';

import type { Action } from '../../engine/network/actions';
import { busesOf, type Equipment } from './equipment';
import { GridState } from './grid-state';

export interface Picture {
  kind: 'live' | 'past' | 'copy';
  grid: GridState;
  /** The buses at which the estimate is not to be relied on. */
  doubtful?: ReadonlySet<string>;
  /** On a copy that may be changed. */
  act?: (...actions: Action[]) => void;
}

export const EquipmentContext = createContext<Equipment | undefined>(undefined);
export const PictureContext = createContext<Picture>({ kind: 'live', grid: GridState.UNKNOWN });

export const usePicture = (): Picture => use(PictureContext);

/** An element's values in the picture. They are withheld where the estimate is in doubt at any of its buses. */
export function useValuesOf(id: string | undefined): (quantity: string) => number | undefined {
  const { grid, doubtful } = usePicture();
  const element = useEquipment().elements.get(id ?? '');
  if (!element || busesOf(element).some((bus) => doubtful?.has(bus))) return () => undefined;
  return (quantity) => grid.value(element.id, quantity);
}

export function useEquipment(): Equipment {
  const equipment = use(EquipmentContext);
  if (!equipment) throw new Error('the model has not been loaded');
  return equipment;
}
