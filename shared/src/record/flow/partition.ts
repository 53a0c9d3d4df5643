/** Sets that can be joined. */
export class Partition<Item> {
  private readonly parents = new Map<Item, Item>();

  rootOf(item: Item): Item {
    let root = item;
    for (let parent = this.parents.get(root); parent; parent = this.parents.get(root)) root = parent;
    for (let each = item; each !== root; ) {
      const parent = this.parents.get(each) as Item;
      this.parents.set(each, root);
      each = parent;
    }
    return root;
  }

  /** False when they were one already. */
  join(one: Item, other: Item): boolean {
    const [kept, joined] = [this.rootOf(one), this.rootOf(other)];
    if (kept !== joined) this.parents.set(joined, kept);
    return kept !== joined;
  }

  /** The sets, and the items in each, in the order given. */
  group(items: readonly Item[]): Item[][] {
    const groups = new Map<Item, Item[]>();
    for (const item of items) {
      const root = this.rootOf(item);
      if (!groups.get(root)?.push(item)) groups.set(root, [item]);
    }
    return [...groups.values()];
  }
}
