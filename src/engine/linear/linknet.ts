/**
 * A graph as linked lists of branch ends (Podmore's LINKNET). Branch b has ends 2b, at its `from` node, and 2b + 1.
 *
 *     for (let end = graph.first[node]; end >= 0; end = graph.next[end]) visit(graph.far[end], end >> 1);
 */
export class Linknet {
  readonly first: Int32Array;
  readonly next: Int32Array;
  /** The node at the other end. */
  readonly far: Int32Array;

  /** A branch with a negative node, or from a node to itself, is left out. */
  constructor(
    readonly size: number,
    from: ArrayLike<number>,
    to: ArrayLike<number>,
  ) {
    this.first = new Int32Array(size).fill(-1);
    this.next = new Int32Array(2 * from.length).fill(-1);
    this.far = new Int32Array(2 * from.length).fill(-1);
    for (let branch = from.length - 1; branch >= 0; branch--) {
      if (from[branch] < 0 || to[branch] < 0 || from[branch] === to[branch]) continue;
      this.link(2 * branch, from[branch], to[branch]);
      this.link(2 * branch + 1, to[branch], from[branch]);
    }
  }

  /** Labels the connected parts from 0, in the order of their first nodes. */
  components(): { count: number; of: Int32Array } {
    const of = new Int32Array(this.size).fill(-1);
    const stack = new Int32Array(this.size);
    let count = 0;
    for (let root = 0; root < this.size; root++) {
      if (of[root] >= 0) continue;
      of[root] = count;
      stack[0] = root;
      for (let depth = 1; depth > 0;) {
        for (let end = this.first[stack[--depth]]; end >= 0; end = this.next[end]) {
          if (of[this.far[end]] >= 0) continue;
          of[this.far[end]] = count;
          stack[depth++] = this.far[end];
        }
      }
      count++;
    }
    return { count, of };
  }

  private link(end: number, node: number, far: number): void {
    this.far[end] = far;
    this.next[end] = this.first[node];
    this.first[node] = end;
  }
}
