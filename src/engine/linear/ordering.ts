// Minimum-degree ordering (Tinney's scheme II): always eliminate a node with the fewest neighbours left.
import { Linknet } from './linknet';

const NONE = -1;

/** Nodes in lists by degree, first in first out, so that pivots of one degree come in runs. */
class DegreeLists {
  private readonly head: Int32Array;
  private readonly tail: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly degree: Int32Array;
  private least = 0;

  constructor(size: number) {
    [this.head, this.tail, this.next, this.previous, this.degree] = Array.from({ length: 5 }, () =>
      new Int32Array(size).fill(NONE),
    );
  }

  put(node: number, degree: number): void {
    this.remove(node);
    this.degree[node] = degree;
    this.previous[node] = this.tail[degree];
    this.next[node] = NONE;
    if (this.tail[degree] === NONE) this.head[degree] = node;
    else this.next[this.tail[degree]] = node;
    this.tail[degree] = node;
    this.least = Math.min(this.least, degree);
  }

  takeLeast(): number {
    while (this.least < this.head.length && this.head[this.least] === NONE) this.least++;
    if (this.least === this.head.length) return NONE;
    const node = this.head[this.least];
    this.remove(node);
    return node;
  }

  private remove(node: number): void {
    const degree = this.degree[node];
    if (degree === NONE) return;
    if (this.previous[node] === NONE) this.head[degree] = this.next[node];
    else this.next[this.previous[node]] = this.next[node];
    if (this.next[node] === NONE) this.tail[degree] = this.previous[node];
    else this.previous[this.next[node]] = this.previous[node];
    this.degree[node] = NONE;
  }
}

/** The graph as elimination leaves it: each node's neighbours in one pool, moved to its end when they outgrow their room. */
class EliminationGraph {
  readonly degree: Int32Array;
  private readonly start: Int32Array;
  private readonly room: Int32Array;
  private readonly seen: Int32Array;
  private pool: Int32Array;
  private used = 0;
  private stamp = 0;

  constructor({ size, first, next, far }: Linknet) {
    [this.degree, this.start, this.room, this.seen] = Array.from({ length: 4 }, () => new Int32Array(size));
    this.pool = new Int32Array(4 * far.length + 64);
    for (let node = 0; node < size; node++) {
      this.start[node] = this.used;
      this.stamp++;
      for (let end = first[node]; end >= 0; end = next[end]) {
        if (this.seen[far[end]] === this.stamp) continue;
        this.seen[far[end]] = this.stamp;
        this.pool[this.used++] = far[end];
      }
      this.degree[node] = this.room[node] = this.used - this.start[node];
    }
  }

  neighbour(node: number, k: number): number {
    return this.pool[this.start[node] + k];
  }

  /** `node` loses `pivot` as a neighbour, and gains the pivot's other neighbours. */
  absorb(node: number, pivot: number): void {
    this.reserve(node, this.degree[node] + this.degree[pivot] - 2);
    const { pool, seen, start, degree } = this;
    const stamp = (seen[node] = ++this.stamp);
    let end = start[node];
    for (let at = end, last = at + degree[node]; at < last; at++) {
      if (pool[at] !== pivot) seen[(pool[end++] = pool[at])] = stamp;
    }
    for (let at = start[pivot], last = at + degree[pivot]; at < last; at++) {
      if (seen[pool[at]] !== stamp) pool[end++] = pool[at];
    }
    degree[node] = end - start[node];
  }

  private reserve(node: number, wanted: number): void {
    if (wanted <= this.room[node]) return;
    this.room[node] = wanted + (wanted >> 1);
    if (this.used + this.room[node] > this.pool.length) {
      const larger = new Int32Array(2 * (this.pool.length + this.room[node]));
      larger.set(this.pool);
      this.pool = larger;
    }
    this.pool.copyWithin(this.used, this.start[node], this.start[node] + this.degree[node]);
    this.start[node] = this.used;
    this.used += this.room[node];
  }
}

/** Each node's place in the order of elimination. Nodes that are `held` come last, in the order listed. */
export function minimumDegree(
  size: number,
  from: ArrayLike<number>,
  to: ArrayLike<number>,
  held: readonly number[] = [],
): Int32Array {
  const graph = new EliminationGraph(new Linknet(size, from, to));
  const position = new Int32Array(size).fill(NONE);
  held.forEach((node, k) => (position[node] = size - held.length + k));

  const waiting = new DegreeLists(size);
  for (let node = 0; node < size; node++) if (position[node] === NONE) waiting.put(node, graph.degree[node]);
  for (let placed = 0, pivot = waiting.takeLeast(); pivot !== NONE; pivot = waiting.takeLeast()) {
    position[pivot] = placed++;
    for (let k = 0; k < graph.degree[pivot]; k++) {
      const node = graph.neighbour(pivot, k);
      graph.absorb(node, pivot);
      if (position[node] === NONE) waiting.put(node, graph.degree[node]);
    }
  }
  return position;
}
