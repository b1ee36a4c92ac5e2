/** Disjoint sets of ids. */
export class Groups {
  private readonly parents = new Map<string, string>();

  leaderOf(id: string): string {
    let leader = id;
    for (let parent = this.parents.get(leader); parent !== undefined; parent = this.parents.get(leader))
      leader = parent;
    if (leader !== id) this.parents.set(id, leader);
    return leader;
  }

  join(first: string, second: string): void {
    const [kept, joined] = [this.leaderOf(first), this.leaderOf(second)];
    if (kept !== joined) this.parents.set(joined, kept);
  }
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
