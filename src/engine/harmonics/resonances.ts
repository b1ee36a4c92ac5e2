// The peaks and troughs of an impedance curve, located between its points.

const MOST_REFINEMENTS = 10;
const CLOSE_ENOUGH = 1e-4;
/** A turn counts once the curve leaves it by this share on both sides. */
const PROMINENCE = 1.02;

export interface Turn {
  kind: 'parallel' | 'series';
  order: number;
  impedance: number;
}

type Point = readonly [order: number, value: number];

/** Where the parabola through three points turns. */
function vertex([[x, y], [x1, y1], [x2, y2]]: readonly Point[]): number {
  const [one, other] = [(x - x1) * (y - y2), (x - x2) * (y - y1)];
  return x - ((x - x1) * one - (x - x2) * other) / (2 * (one - other));
}

/**
 * Near a series resonance |Z|² is a parabola in the frequency, and near a parallel one |Y|² is. So each step goes to
 * the foot of the parabola through the three lowest points, or else halves the wider gap beside the lowest.
 */
function lowest(bracket: Point[], valueAt: (order: number) => number): Point {
  const points = bracket.toSorted((a, b) => a[1] - b[1]);
  for (let step = 0; step < MOST_REFINEMENTS; step++) {
    const [best, ...others] = points.map(([order]) => order);
    const left = Math.max(...others.filter((order) => order < best));
    const right = Math.min(...others.filter((order) => order > best));
    const foot = vertex(points);
    if (Math.abs(foot - best) < CLOSE_ENOUGH || !Number.isFinite(right - left)) break;
    const order = foot > left && foot < right ? foot : (best + (best - left > right - best ? left : right)) / 2;
    points.push([order, valueAt(order)]);
    points.sort((a, b) => a[1] - b[1]);
  }
  return points[0];
}

function standsOut(values: readonly number[], k: number): boolean {
  const isLeft = (side: number[]) =>
    (side.find((value) => value < values[k] || value > PROMINENCE ** 2 * values[k]) ?? 0) > values[k];
  return (
    values[k] < values[k - 1] &&
    values[k] <= values[k + 1] &&
    isLeft(values.slice(0, k).reverse()) &&
    isLeft(values.slice(k + 1))
  );
}

export function findTurns(
  orders: readonly number[],
  impedances: readonly number[],
  impedanceAt: (order: number) => number,
): Turn[] {
  const turns = (['parallel', 'series'] as const).flatMap((kind) => {
    const power = kind === 'series' ? 2 : -2;
    const values = impedances.map((impedance) => impedance ** power);
    return orders.flatMap((_, k) => {
      if (k === 0 || k === orders.length - 1 || !standsOut(values, k)) return [];
      const bracket = [k - 1, k, k + 1].map((at): Point => [orders[at], values[at]]);
      const [order, value] = lowest(bracket, (between) => impedanceAt(between) ** power);
      return { kind, order, impedance: value ** (1 / power) };
    });
  });
  return turns.sort((a, b) => a.order - b.order);
}
