/** Sorts items into the groups that links join them in. */
export class Groups<Item> {
  private readonly parents = new Map<Item, Item>();

  /** The item that stands for its group. */
  leaderOf(item: Item): Item {
    let leader = item;
    for (let parent; (parent = this.parents.get(leader)) !== undefined;) {
      // Pointing past the parent halves the path for the next search.
      const grandparent = this.parents.get(parent) ?? parent;
      this.parents.set(leader, grandparent);
      leader = grandparent;
    }
    return leader;
  }

  join(first: Item, second: Item): void {
    const [kept, merged] = [this.leaderOf(first), this.leaderOf(second)];
    if (kept !== merged) this.parents.set(merged, kept);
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
