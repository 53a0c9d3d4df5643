import type { Level } from "./layout.ts";
import { field, Tag } from "./tags.ts";

/** One occurrence of a tag in a dirty message. */
export interface Item {
  tag: number;
  value: string;
  /** A group's entries, which follow its counter. */
  entries?: string;
  hidesCounter?: boolean;
  /** The length field that goes before a data field, when the row gave none. */
  length?: string;
}

export const bytesOf = (items: Item[]) =>
  items
    .map(
      ({ tag, value, entries = "", hidesCounter, length = "" }) =>
        length + (hidesCounter ? "" : field(tag, value)) + entries,
    )
    .join("");

/** Takes one item out of `items` for each tag, as far as there are any. */
const takeInOrder = (items: Item[], tags: number[]) =>
  tags.flatMap((tag) => {
    const at = items.findIndex((item) => item.tag === tag);
    return at < 0 ? [] : items.splice(at, 1);
  });

const byTagAsText = ({ tag: one }: Item, { tag: other }: Item) =>
  Number(`${one}` > `${other}`) - Number(`${one}` < `${other}`);

/** The fields of a dirty message's header, body or trailer, or of a group entry, and the order that they go out in. */
export class Section {
  items: Item[] = [];
  readonly excluded = new Set<number>();
  /** From FieldOrder. */
  order: number[] | undefined;
  /** From the FieldOrder of components, which orders their members among themselves. */
  readonly componentOrders: number[][] = [];
  /** From GroupDelimiter. */
  first: number[] = [];

  constructor(private readonly level: Level | undefined) {}

  has(tag: number): boolean {
    return this.excluded.has(tag) || this.items.some((item) => item.tag === tag);
  }

  remove(tag: number): void {
    this.excluded.delete(tag);
    this.items = this.items.filter((item) => item.tag !== tag);
  }

  /** `leading` goes first, unless FieldOrder says otherwise. */
  sorted(leading: number[] = []): Item[] {
    const rest = this.items.filter(({ tag }) => !this.excluded.has(tag));
    const placed = takeInOrder(rest, this.order ?? [...this.first, ...leading]);
    const place = ({ tag }: Item) => {
      if (tag === Tag.CheckSum) return Number.MAX_SAFE_INTEGER;
      return (this.order ? undefined : this.level?.slotOf(tag)?.index) ?? Number.MAX_SAFE_INTEGER - 1;
    };
    const items = [...placed, ...rest.sort((one, other) => place(one) - place(other) || byTagAsText(one, other))];
    for (const tags of this.componentOrders) {
      const at = items.findIndex(({ tag }) => tags.includes(tag));
      if (at >= 0) items.splice(at, 0, ...takeInOrder(items, tags));
    }
    return items;
  }
}
