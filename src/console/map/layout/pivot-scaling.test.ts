import { pivotScaling } from './pivot-scaling';

const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

it('draws a chain as evenly spaced points on a line', () => {
  const points = pivotScaling([[1], [0, 2], [1, 3], [2, 4], [3]]);
  const step = apart(points[0], points[1]);
  points.forEach((point, k) => expect(apart(points[0], point) / step).toBeCloseTo(k, 2));
});

it('draws a ring as a circle', () => {
  const points = pivotScaling(Array.from({ length: 12 }, (_, k) => [(k + 1) % 12, (k + 11) % 12]));
  const radii = points.map(({ x, y }) => Math.hypot(x, y));
  expect(Math.min(...radii) / Math.max(...radii)).toBeCloseTo(1, 2);
});

it.each([[[[]]], [[[], []]], [[[1], [0], [], [4], [3]]]])('gives finite places to the loose graph %j', (graph) => {
  expect(pivotScaling(graph).filter(({ x, y }) => Number.isFinite(x + y))).toHaveLength(graph.length);
});
