/** Each item with its work, which was begun up to `count` items early. A failure shows only when the work is awaited. */
export async function* lookAhead<Item, Result>(
  items: AsyncIterable<Item> | Iterable<Item>,
  count: number,
  begin: (item: Item) => Promise<Result> | undefined,
): AsyncGenerator<[Item, Promise<Result> | undefined]> {
  const begun: [Item, Promise<Result> | undefined][] = [];
  for await (const item of items) {
    const work = begin(item);
    work?.catch(() => {});
    if (begun.push([item, work]) > count) yield* begun.splice(0, 1);
  }
  yield* begun;
}
