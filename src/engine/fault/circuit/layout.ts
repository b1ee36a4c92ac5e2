// The nodes and the sparse pattern that the three sequence networks share.
import { FillPattern } from '../../linear/fill-pattern';
import { Linknet } from '../../linear/linknet';
import { minimumDegree } from '../../linear/ordering';
import { OFF } from '../../network/topology';
import { type CoupledGroup, coupledGroups } from './coupled-lines';
import type { Wiring } from './wiring';

/** Section k has terminals 2k and 2k + 1; those of the devices follow. Dead points and terminals are at node OFF. */
export interface Layout {
  wiring: Wiring;
  size: number;
  pattern: FillPattern;
  nodeOfPoint: Int32Array;
  nodeOfTerminal: Int32Array;
  firstDevice: number;
  groups: CoupledGroup[];
  /** For each node that was asked for: itself, and the nodes on which its branches' currents depend. */
  around: Map<number, number[]>;
}

const through = (map: Int32Array, indexes: ArrayLike<number>) =>
  Int32Array.from(indexes, (index) => (index === OFF ? OFF : map[index]));

/** Numbers the groups of coupled points that a source of voltage reaches. */
function liveNodes({ clocks, couplers, sections, devicePoints, basis }: Wiring): { size: number; of: Int32Array } {
  const merged = new Linknet(clocks.length, couplers.from, couplers.to).components();
  const [from, to] = [sections.map((section) => section.from), sections.map((section) => section.to)];
  const partOf = new Linknet(merged.count, through(merged.of, from), through(merged.of, to)).components().of;
  const sources = basis.roles.flatMap((role, k) => (role === 'machine' || role === 'forming' ? devicePoints[k] : []));
  const fed = new Set(through(partOf, through(merged.of, sources)));
  let size = 0;
  const numbers = partOf.map((part) => (fed.has(part) ? size++ : OFF));
  return { size, of: through(numbers, merged.of) };
}

function nodesAround(wanted: Int32Array, ends: Int32Array, groups: CoupledGroup[]): number[][] {
  const around = new Map([...wanted].filter((node) => node !== OFF).map((node) => [node, new Set([node])]));
  const coupledWith = new Map(groups.flatMap(({ sections }) => sections.map((section) => [section, sections])));
  ends.forEach((node, terminal) => {
    const nodes = around.get(node);
    if (!nodes) return;
    for (const section of coupledWith.get(terminal >> 1) ?? [terminal >> 1]) {
      nodes.add(ends[2 * section]).add(ends[2 * section + 1]);
    }
  });
  return [...around.values()].map((nodes) => [...nodes].filter((node) => node !== OFF));
}

/** The pairs of nodes that the pattern must hold: the ends of each section, and every two of each clique. */
function pairsOf(ends: Int32Array, cliques: number[][]): [from: number[], to: number[]] {
  const [from, to]: number[][] = [[], []];
  ends.forEach((node, terminal) => (terminal % 2 === 0 ? from : to).push(node));
  for (const clique of cliques) {
    clique.forEach((node, k) => {
      for (const earlier of clique.slice(0, k)) {
        from.push(earlier);
        to.push(node);
      }
    });
  }
  return [from, to];
}

/** The sparse inverse will hold all impedances among the nodes around each of the `watched` points. */
export function layOut(wiring: Wiring, watched: readonly number[] = []): Layout {
  const { size, of: liveNode } = liveNodes(wiring);
  const endPoints = wiring.sections.flatMap(({ from, to }) => [from, to]);
  const ends = through(liveNode, endPoints);
  const groups = coupledGroups(wiring, ({ from }) => from !== OFF && liveNode[from] !== OFF);
  const around = nodesAround(through(liveNode, watched), ends, groups);
  const coupled = groups.map(({ sections }) =>
    sections.flatMap((section) => [ends[2 * section], ends[2 * section + 1]]),
  );

  const [from, to] = pairsOf(ends, [...coupled, ...around]);
  const position = minimumDegree(size, from, to);
  const nodeOfPoint = through(position, liveNode);
  return {
    wiring,
    size,
    pattern: new FillPattern(size, through(position, from), through(position, to)),
    nodeOfPoint,
    nodeOfTerminal: through(nodeOfPoint, [...endPoints, ...wiring.devicePoints]),
    firstDevice: endPoints.length,
    groups,
    around: new Map(around.map((nodes) => [position[nodes[0]], nodes.map((node) => position[node])])),
  };
}
