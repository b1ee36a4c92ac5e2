// Finding elements by id. Ids are unique across all kinds of equipment.
import { InputError, type Place, quoted, suggestion } from '../errors';
import type { Network } from './network';

export const ELEMENT_LISTS = ['buses', 'branches', 'generators', 'loads', 'shunts', 'switches', 'dcLines'] as const;
export type ElementList = (typeof ELEMENT_LISTS)[number];

export const ELEMENT_NOUNS: Record<ElementList, string> = {
  buses: 'bus',
  branches: 'branch',
  generators: 'generator',
  loads: 'load',
  shunts: 'shunt',
  switches: 'switch',
  dcLines: 'DC line',
};

export interface ElementRef {
  list: ElementList;
  index: number;
}

type Identified = readonly { readonly id: string }[];
const indexes = new WeakMap<Identified, ReadonlyMap<string, number>>();

/** Each id's place in its list. Lists are immutable, so the map is made once. */
export function indexById(items: Identified): ReadonlyMap<string, number> {
  const known = indexes.get(items);
  if (known) return known;
  const index = new Map<string, number>();
  items.forEach((item, k) => index.set(item.id, k));
  indexes.set(items, index);
  return index;
}

/** Spares a copy of a list, with the same ids in the same order, the making of its own index. */
export function inheritIndex<List extends Identified>(copy: List, original: Identified): List {
  indexes.set(copy, indexById(original));
  return copy;
}

export function findElement(
  network: Network,
  id: string,
  lists: readonly ElementList[] = ELEMENT_LISTS,
): ElementRef | undefined {
  for (const list of lists) {
    const index = indexById(network[list]).get(id);
    if (index !== undefined) return { list, index };
  }
  return undefined;
}

/** Like `findElement`, but says what is wrong with an id that is not in `lists`. */
export function requireElement(
  network: Network,
  id: string,
  lists: readonly ElementList[] = ELEMENT_LISTS,
  place?: Place,
): ElementRef {
  const found = findElement(network, id, lists);
  if (found) return found;
  const other = findElement(network, id);
  if (other) {
    const wanted = lists.map((list) => ELEMENT_NOUNS[list]).join(' or ');
    throw new InputError(`element ${quoted(id)} is a ${ELEMENT_NOUNS[other.list]}, not a ${wanted}.`, place);
  }
  const known = lists.flatMap((list) => network[list].map((element) => element.id));
  throw new InputError(`element ${quoted(id)} is not in the model.${suggestion(id, known)}`, place);
}
