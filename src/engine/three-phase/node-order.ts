import { minimumDegree } from '../linear/ordering';
import type { PhaseModel } from './model';
import { EARTH } from './ports';

/** The nodes, in an order of elimination that keeps the factors sparse. Those that are `last` stay to the end. */
export function eliminationOrder({ nodes, elements }: PhaseModel, last: readonly number[] = []): number[] {
  const [from, to]: number[][] = [[], []];
  for (const element of elements) {
    for (const one of element.nodes) {
      for (const other of element.nodes.filter((node) => node !== EARTH && node < one)) {
        from.push(one);
        to.push(other);
      }
    }
  }
  const order = new Array<number>(nodes.length);
  const held = [...new Set(last)].filter((node) => node !== EARTH);
  minimumDegree(nodes.length, from, to, held).forEach((place, node) => (order[place] = node));
  return order;
}
