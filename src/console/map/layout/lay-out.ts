// Places the sites that the model gives no position. The same model always gives the same drawing.
import { forceLink, forceManyBody, forceSimulation, forceX, forceY, type SimulationNodeDatum } from 'd3-force';

import { pivotScaling, type Point } from './pivot-scaling';

export interface Graph {
  /** One for each node. */
  given: (Point | undefined)[];
  edges: [number, number][];
}

/** The usual distance between neighbours. */
const SPAN = 30;
const TICKS = { least: 60, most: 300, timesNodes: 300_000 };

function neighboursOf({ given, edges }: Graph): number[][] {
  const neighbours = given.map((): number[] => []);
  for (const [a, b] of edges) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  return neighbours;
}

/** Centred, and sized so that each of `count` nodes has about a span of room. */
function normalised<Given extends Point | undefined>(points: Given[], count: number): Given[] {
  const known = points.filter((point) => point !== undefined);
  const mean = (of: (point: Point) => number) => known.reduce((sum, point) => sum + of(point), 0) / known.length;
  const centre = { x: mean(({ x }) => x), y: mean(({ y }) => y) };
  const radius = Math.sqrt(mean(({ x, y }) => (x - centre.x) ** 2 + (y - centre.y) ** 2)) || 1;
  const scale = (0.6 * SPAN * Math.sqrt(count)) / radius;
  return points.map(
    (point) => point && { x: (point.x - centre.x) * scale, y: (point.y - centre.y) * scale },
  ) as Given[];
}

/** Each node with no position starts at a neighbour that has one. */
function spreadFrom(given: Graph['given'], neighbours: number[][]): Point[] {
  const points = [...given];
  const queue = points.flatMap((point, k) => (point ? [k] : []));
  for (const node of queue) {
    for (const next of neighbours[node].filter((k) => !points[k])) {
      points[next] = points[node];
      queue.push(next);
    }
  }
  return points.map((point) => point ?? { x: 0, y: 0 });
}

export function layOut(graph: Graph): Point[] {
  const count = graph.given.length;
  if (count === 0) return [];
  const neighbours = neighboursOf(graph);
  const fixed = normalised(graph.given, count);
  const start = fixed.some(Boolean) ? spreadFrom(fixed, neighbours) : normalised(pivotScaling(neighbours), count);
  const nodes = start.map(({ x, y }, k): SimulationNodeDatum & Point => {
    // Nodes that start together are nudged apart.
    return { x: x + Math.cos(k), y: y + Math.sin(k), fx: fixed[k]?.x, fy: fixed[k]?.y };
  });
  const links = graph.edges.map(([source, target]) => ({ source, target }));
  const ticks = Math.round(Math.min(TICKS.most, Math.max(TICKS.least, TICKS.timesNodes / count)));
  forceSimulation(nodes)
    .stop()
    .alphaDecay(1 - 0.005 ** (1 / ticks))
    .force('lines', forceLink(links).distance(SPAN))
    .force(
      'room',
      forceManyBody()
        .strength(-2 * SPAN)
        .theta(1.2)
        .distanceMax(10 * SPAN),
    )
    .force('x', forceX((_, k) => start[k].x).strength(0.02))
    .force('y', forceY((_, k) => start[k].y).strength(0.02))
    .tick(ticks);
  return nodes.map(({ x, y }) => ({ x, y }));
}
