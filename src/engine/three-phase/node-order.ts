import { minimumDegree } from '../linear/ordering';
import type { PhaseModel } from './model';
import { EARTH } from './ports';

/** Every pair of nodes that an element joins. */
export function linksOf({ elements }: PhaseModel): [from: number[], to: number[]] {
  const [from, to]: number[][] = [[], []];
  for (const { nodes } of elements) {
    for (const one of nodes) {
      for (const other of nodes.filter((node) => node !== EARTH && node < one)) {
        from.push(one);
        to.push(other);
      }
    }
  }
  return [from, to];
}

/** The nodes, in an order of elimination that keeps the factors sparse. Those that are `last` stay to the end. */
export function eliminationOrder(model: PhaseModel, last: readonly number[] = []): number[] {
  const order = new Array<number>(model.nodes.length);
  const held = [...new Set(last)].filter((node) => node !== EARTH);
  minimumDegree(order.length, ...linksOf(model), held).forEach((place, node) => (order[place] = node));
  return order;
}
