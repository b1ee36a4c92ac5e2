import type { Link } from '../component';

/** For each of `size` items, the lowest-numbered item that the links join it to. */
export function connectedRoots(size: number, links: Iterable<Link>): Int32Array {
  const parent = Int32Array.from({ length: size }, (_, item) => item);
  const rootOf = (start: number) => {
    let item = start;
    while (parent[item] !== item) item = parent[item] = parent[parent[item]];
    return item;
  };
  for (const [from, to] of links) {
    const [a, b] = [rootOf(from), rootOf(to)];
    parent[Math.max(a, b)] = Math.min(a, b);
  }
  return parent.map((_, item) => rootOf(item));
}
