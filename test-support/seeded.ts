import { createHash } from "node:crypto";

export type Random = ReturnType<typeof seeded>;

/** Choices that the seed fixes. Near seeds give unrelated choices. */
export function seeded(seed: number | string) {
  let drawn = 0;
  const fraction = () => createHash("sha1").update(`${seed} ${drawn++}`).digest().readUInt32BE() / 2 ** 32;
  /** Both ends are included. */
  const int = (least: number, most: number) => least + Math.floor(fraction() * (most - least + 1));
  return {
    int,
    chance: (probability: number) => fraction() < probability,
    pick: <Item>(items: readonly Item[]) => items[int(0, items.length - 1)] as Item,
    shuffled: <Item>(items: readonly Item[]) =>
      items
        .map((item) => ({ item, key: fraction() }))
        .sort((a, b) => a.key - b.key)
        .map(({ item }) => item),
  };
}
