import { Linknet } from './linknet';

/**
 * Where the factors of a structurally symmetric matrix are not zero, when its rows are eliminated in their own order
 * (number them by `minimumDegree` first). An edge is a pair of entries (k, j) and (j, k), with k < j. Row k owns the
 * edges from `start[k]` up to `start[k + 1]`, by rising j; the first leads to its parent in the elimination tree.
 */
export class FillPattern {
  readonly start: Int32Array;
  /** Each edge's j. */
  readonly later: Int32Array;
  private targets?: Int32Array;

  /** The matrix has entries between `from[b]` and `to[b]`; pairs with a negative index are passed over. */
  constructor(
    readonly size: number,
    from: ArrayLike<number>,
    to: ArrayLike<number>,
  ) {
    const { first, next, far } = new Linknet(size, from, to);
    const parent = new Int32Array(size).fill(-1);

    // Row k has an edge to j when k lies on the tree's path from one of j's earlier neighbours up to j.
    const eachEdge = (visit: (k: number, j: number) => void) => {
      const reached = new Int32Array(size).fill(-1);
      for (let j = 0; j < size; j++) {
        for (let end = first[j]; end >= 0; end = next[end]) {
          for (let k = far[end]; k < j && reached[k] !== j; k = parent[k]) {
            reached[k] = j;
            if (parent[k] < 0) parent[k] = j;
            visit(k, j);
          }
        }
      }
    };

    const start = new Int32Array(size + 1);
    eachEdge((k) => start[k + 1]++);
    for (let k = 0; k < size; k++) start[k + 1] += start[k];
    const later = new Int32Array(start[size]);
    const free = start.slice();
    eachEdge((k, j) => (later[free[k]++] = j));
    this.start = start;
    this.later = later;
  }

  get edges(): number {
    return this.later.length;
  }

  /** The edge between two rows, in either order, or -1. */
  edge(a: number, b: number): number {
    const [k, j] = a < b ? [a, b] : [b, a];
    for (let low = this.start[k], high = this.start[k + 1]; low < high;) {
      const middle = (low + high) >> 1;
      if (this.later[middle] === j) return middle;
      if (this.later[middle] < j) low = middle + 1;
      else high = middle;
    }
    return -1;
  }

  /** Row k's parent in the elimination tree, or -1. */
  parent(k: number): number {
    return this.start[k] < this.start[k + 1] ? this.later[this.start[k]] : -1;
  }

  /** For each pivot in turn and each pair a < b of its edges: the edge between their far rows, which the pivot updates. */
  get updates(): Int32Array {
    if (this.targets) return this.targets;
    const { size, start, later } = this;
    let pairs = 0;
    for (let k = 0; k < size; k++) pairs += ((start[k + 1] - start[k]) * (start[k + 1] - start[k] - 1)) / 2;
    const targets = new Int32Array(pairs);
    for (let k = 0, at = 0; k < size; k++) {
      for (let a = start[k]; a < start[k + 1]; a++) {
        for (let b = a + 1, target = start[later[a]]; b < start[k + 1]; b++) {
          while (later[target] !== later[b]) target++;
          targets[at++] = target;
        }
      }
    }
    return (this.targets = targets);
  }
}
