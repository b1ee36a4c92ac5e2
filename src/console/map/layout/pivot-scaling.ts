// Pivot MDS (Brandes and Pich, 2006): classical scaling of the hop counts to a few far-apart nodes.

export interface Point {
  x: number;
  y: number;
}

const PIVOTS = 30;
const POWER_STEPS = 100;

const dot = (a: ArrayLike<number>, b: ArrayLike<number>) => {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
};
const mean = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** What cannot be reached lies a little beyond the farthest that can. */
function hopsFrom(start: number, neighbours: number[][]): number[] {
  const hops = neighbours.map(() => -1);
  const queue = [start];
  hops[start] = 0;
  for (const node of queue) {
    for (const next of neighbours[node]) {
      if (hops[next] >= 0) continue;
      hops[next] = hops[node] + 1;
      queue.push(next);
    }
  }
  const beyond = hops[queue[queue.length - 1]] + 2;
  return hops.map((count) => (count < 0 ? beyond : count));
}

/** Each pivot is the node farthest from those before it. */
function squaredHopsToPivots(neighbours: number[][]): number[][] {
  const columns: number[][] = [];
  let nearest = neighbours.map((around) => (around.length > 0 ? Infinity : 0));
  while (columns.length < Math.min(PIVOTS, neighbours.length)) {
    const pivot = nearest.reduce((best, hops, k, all) => (hops > all[best] ? k : best), 0);
    const hops = hopsFrom(pivot, neighbours);
    nearest = nearest.map((least, k) => Math.min(least, hops[k]));
    columns.push(hops.map((count) => count * count));
  }
  return columns;
}

function doubleCentred(columns: number[][]): number[][] {
  const rowMeans = columns[0].map((_, k) => mean(columns.map((column) => column[k])));
  const whole = mean(rowMeans);
  return columns.map((column) => {
    const own = mean(column);
    return column.map((value, k) => -0.5 * (value - own - rowMeans[k] + whole));
  });
}

/** By power iteration, at right angles to `other`. */
function leadingVector(matrix: number[][], other = matrix.map(() => 0)): number[] {
  let vector = matrix.map((_, k) => Math.cos(k + dot(other, other)));
  for (let step = 0; step < POWER_STEPS; step++) {
    const product = matrix.map((row) => dot(row, vector));
    const overlap = dot(product, other);
    const rest = product.map((value, k) => value - overlap * other[k]);
    const length = Math.hypot(...rest) || 1;
    vector = rest.map((value) => value / length);
  }
  return vector;
}

/** A first drawing of a graph, in no particular unit, with its longest extent along x. */
export function pivotScaling(neighbours: number[][]): Point[] {
  const columns = doubleCentred(squaredHopsToPivots(neighbours));
  const products = columns.map((a) => columns.map((b) => dot(a, b)));
  const first = leadingVector(products);
  const [xs, ys] = [first, leadingVector(products, first)].map((vector) => {
    const along = neighbours.map((_, k) => columns.reduce((sum, column, c) => sum + column[k] * vector[c], 0));
    // The projection grows as the square of the true extent.
    const spread = dot(along, along) ** 0.25 || 1;
    return along.map((value) => value / spread);
  });
  return xs.map((x, k) => ({ x, y: ys[k] }));
}
