import { FilterMessage } from "@tarpon/shared/compare";
import { type Message, Opaque } from "@tarpon/shared/message";
import type { Loss, Traffic } from "../services/service.ts";
import { IndexTree, isIndexable } from "./field-index.ts";

/** The most received messages that one case holds for its rows. All are still recorded. */
export const MAX_INBOX_MESSAGES = 1_000_000;
/** Comparing this few is quicker than indexing them. */
const FEW_MESSAGES = 8;

/** A received message, with the id that the run's records know it by. */
export interface Arrival {
  id: number;
  /** Epoch microseconds. */
  at: number;
  message: Message;
  traffic: Traffic;
  /** Some row returned it as its match. */
  isMatched: boolean;
}

/** One service's admin or application messages, in the order received. */
export class MessageList {
  readonly items: Arrival[] = [];
  /** Those that the service refused or withheld, so that a failed row can point to them. */
  readonly unreceivable: Arrival[] = [];
  /** Each with the list's length at its time. What is lost could be of either kind, so both lists have it. */
  readonly losses: { id: number; position: number; loss: Loss }[] = [];
  isOverflowed = false;
  private readonly indexes = new Map<string, IndexTree>();

  /** The rising positions, `from` on, outside which nothing matches the filter; `undefined` when any might. */
  narrow(filter: Message, from: number): readonly number[] | undefined {
    if (this.items.length - from <= FEW_MESSAGES) return undefined;
    let tree = this.indexes.get(filter.name);
    if (!tree) {
      tree = new IndexTree(filter.name);
      this.indexes.set(filter.name, tree);
    }
    const positions = this.narrowBy(filter, tree);
    if (!positions || from === 0) return positions;
    let [low, high] = [0, positions.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((positions[middle] as number) < from) low = middle + 1;
      else high = middle;
    }
    return positions.slice(low);
  }

  private narrowBy(filter: Message, tree: IndexTree): readonly number[] | undefined {
    if (!(filter instanceof FilterMessage) || filter.rules.tolerances) return undefined;
    let fewest: readonly number[] | undefined;
    for (const [name, expected] of filter.fields) {
      let positions: readonly number[] | undefined;
      if (expected instanceof FilterMessage) positions = this.narrowBy(expected, tree.branch(name));
      else if (isIndexable(expected)) positions = tree.branch(name).index.find(this.items, expected);
      if (positions && (!fewest || positions.length < fewest.length)) fewest = positions;
      if (fewest && fewest.length <= FEW_MESSAGES) break;
    }
    return fewest;
  }
}

/** A position in each list. A list that it has not seen is read from its start. */
export class Checkpoint extends Opaque {
  readonly typeName = "CheckPoint";
  readonly positions = new WeakMap<MessageList, number>();
  /** Of the last message before it was taken. */
  lastId = 0;

  toString(): string {
    return "(checkpoint)";
  }
}

/** What the services have received in the present case. */
export class Inbox {
  private readonly admin = new Map<string, MessageList>();
  private readonly application = new Map<string, MessageList>();
  private size = 0;
  private lastId = 0;

  constructor(private readonly limit = MAX_INBOX_MESSAGES) {}

  add(service: string, id: number, traffic: Traffic, at = 0): void {
    const list = this.listOf(service, traffic.admin);
    if (this.size >= this.limit) {
      list.isOverflowed = true;
      return;
    }
    this.size++;
    this.lastId = id;
    if (traffic.loss) {
      for (const each of [list, this.listOf(service, !traffic.admin)]) {
        each.losses.push({ id, position: each.items.length, loss: traffic.loss });
      }
    }
    const isReceivable = traffic.rejected === undefined && !traffic.unreceivable;
    (isReceivable ? list.items : list.unreceivable).push({
      id,
      at,
      message: traffic.message,
      traffic,
      isMatched: false,
    });
  }

  listOf(service: string, isAdmin: boolean): MessageList {
    const lists = isAdmin ? this.admin : this.application;
    let list = lists.get(service);
    if (!list) {
      list = new MessageList();
      lists.set(service, list);
    }
    return list;
  }

  /** Each service's lists, with its name. */
  lists(): [string, MessageList][] {
    return [...this.application, ...this.admin];
  }

  /** A list with a gap could pass a count, or hide an unexpected message. */
  throwIfOverflowed(list: MessageList): void {
    if (!list.isOverflowed) return;
    const limit = this.limit.toLocaleString("en");
    throw new Error(`This case has received over ${limit} messages. Split it, or use CleanMessages on the way.`);
  }

  checkpoint(): Checkpoint {
    const checkpoint = new Checkpoint();
    checkpoint.lastId = this.lastId;
    for (const lists of [this.admin, this.application]) {
      for (const list of lists.values()) checkpoint.positions.set(list, list.items.length);
    }
    return checkpoint;
  }

  forget(service: string, isAdmin: boolean): void {
    const { items, unreceivable } = this.listOf(service, isAdmin);
    this.size -= items.length + unreceivable.length;
    (isAdmin ? this.admin : this.application).delete(service);
  }

  clear(): void {
    this.admin.clear();
    this.application.clear();
    this.size = 0;
  }
}
