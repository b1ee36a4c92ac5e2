// The order of an island's nodes, and the pattern of its gain matrix: a block for each pair of nodes in one quantity.
import { FillPattern } from '../linear/fill-pattern';
import { minimumDegree } from '../linear/ordering';
import type { IslandModel } from './island-model';

export interface Layout {
  /** Each node's block row. */
  readonly place: Int32Array;
  /** Each quantity's first entry, and each entry's block row. */
  readonly start: Int32Array;
  readonly rows: Int32Array;
  readonly pattern: FillPattern;
}

/** Each multiplier comes straight after its own bus, where it makes no fill and its pivot is sound. */
function orderNodes({ nodeCount, constraints }: IslandModel, from: number[], to: number[]): Int32Array {
  const free = nodeCount - constraints.length;
  const multiplierOf = new Map(constraints.map(({ bus, node }) => [bus, node]));
  const isMultiplier = new Set(multiplierOf.values());
  const withoutMultipliers = (nodes: number[]) => nodes.map((node) => (isMultiplier.has(node) ? -1 : node));
  const position = minimumDegree(nodeCount, withoutMultipliers(from), withoutMultipliers(to), [...isMultiplier]);

  const inOrder = new Int32Array(nodeCount);
  position.forEach((turn, node) => (inOrder[turn] = node));
  const place = new Int32Array(nodeCount);
  let next = 0;
  for (const node of inOrder.subarray(0, free)) {
    place[node] = next++;
    const multiplier = multiplierOf.get(node);
    if (multiplier !== undefined) place[multiplier] = next++;
  }
  return place;
}

export function layOut(model: IslandModel): Layout {
  const { start, nodes, count } = model.quantities;
  const [from, to]: number[][] = [[], []];
  for (let q = 0; q < count; q++) {
    for (let a = start[q]; a < start[q + 1]; a++) {
      for (let b = start[q]; b < a; b++) {
        from.push(nodes[a]);
        to.push(nodes[b]);
      }
    }
  }
  const place = orderNodes(model, from, to);
  const placed = (list: number[]) => new Int32Array(list).map((node) => place[node]);
  return {
    place,
    start: new Int32Array(start),
    rows: placed(nodes),
    pattern: new FillPattern(model.nodeCount, placed(from), placed(to)),
  };
}
