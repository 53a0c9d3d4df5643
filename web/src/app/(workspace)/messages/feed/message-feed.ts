import {
  type DeclaredGap,
  type FoundMessage,
  MAX_DECLARED_GAPS,
  MAX_PAGE_SIZE,
  type MessagePage,
  type TailPage,
} from "@tarpon/shared/contracts";

export const MAX_HELD_MESSAGES = 10_000;
/** Of raw bytes and field text together. */
export const MAX_HELD_CHARACTERS = 50_000_000;
const TAIL_MILLIS = 1000;
const RETRY_MILLIS = 3000;

export interface FeedSource {
  search(page: { limit: number; cursor?: string }, signal: AbortSignal): Promise<MessagePage>;
  tail(page: { limit: number; cursor?: string }, signal: AbortSignal): Promise<TailPage>;
  /** Whether asking again could help. */
  isPassing(error: unknown): boolean;
}

/** Only `complete` says that nothing else matches. `full` is the page's memory, and `atLimit` the user's limit. */
export type SearchPhase = "searching" | "stopped" | "atLimit" | "full" | "failed" | "complete";

export interface FeedState {
  messages: readonly FoundMessage[];
  gaps: readonly DeclaredGap[];
  phase: SearchPhase;
  /** Why the search failed. */
  error?: Error;
  /** Epoch microseconds. */
  searchedTo?: number;
  tail?: { phase: "following" | "behind" } | { phase: "retrying" | "failed"; error: Error };
  /** How many of the oldest made way for live ones. */
  dropped: number;
}

const AT_START: FeedState = { messages: [], gaps: [], phase: "searching", dropped: 0 };

const sizeOf = ({ raw, text }: FoundMessage) => raw.length + text.length;

/** How many of the first messages the page may hold. */
function countThatFits(messages: readonly FoundMessage[]): number {
  let size = 0;
  const beyond = messages.findIndex((message) => {
    size += sizeOf(message);
    return size > MAX_HELD_CHARACTERS;
  });
  return Math.min(beyond < 0 ? messages.length : beyond, MAX_HELD_MESSAGES);
}

/** A gap that is still growing comes again with a later end. */
export const gapKey = ({ reason, from, service, name, runId, environmentId }: DeclaredGap) =>
  JSON.stringify([reason, from, service, name, runId, environmentId]);

const pause = (millis: number) => new Promise((wake) => setTimeout(wake, millis));

/** The matches of one query: a search that follows its cursor, and a tail that puts newer ones before them. */
export class MessageFeed {
  private state = AT_START;
  private cursor?: string;
  private found = 0;
  private wanted = 0;
  private searching?: AbortController;
  private following?: AbortController;
  private readonly listeners = new Set<() => void>();

  constructor(
    private readonly source: FeedSource,
    private readonly limit: number,
  ) {}

  readonly snapshot = () => this.state;

  readonly subscribe = (listener: () => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  get isOpen(): boolean {
    return this.wanted > 0;
  }

  /** Begins afresh. A live feed needs a source that searches newest first. */
  open(isLive: boolean): void {
    this.close();
    [this.cursor, this.found, this.wanted, this.state] = [undefined, 0, this.limit, AT_START];
    this.set({});
    void (isLive ? this.follow() : this.search());
  }

  close(): void {
    this.searching?.abort();
    this.following?.abort();
    this.wanted = 0;
  }

  stopSearch(): void {
    this.searching?.abort();
    if (this.state.phase === "searching") this.set({ phase: "stopped" });
  }

  /** Goes on after a stop, a failure or the limit. */
  searchOn(): void {
    if (this.state.phase === "complete" || this.state.phase === "full") return;
    if (this.found >= this.wanted) this.wanted += this.limit;
    void this.search();
  }

  /** What has come stays. */
  stopFollowing(): void {
    this.following?.abort();
    this.set({ tail: undefined });
    if (this.state.phase === "searching" && this.searching?.signal.aborted !== false) void this.search();
  }

  private set(changes: Partial<FeedState>): void {
    this.state = { ...this.state, ...changes };
    for (const listener of this.listeners) listener();
  }

  private unseen(items: FoundMessage[]): FoundMessage[] {
    const held = new Set(this.state.messages.map(({ key }) => key));
    return items.filter(({ key }) => !held.has(key));
  }

  private gapsWith(more: DeclaredGap[]): DeclaredGap[] {
    const byKey = new Map([...this.state.gaps, ...more].map((gap) => [gapKey(gap), gap]));
    return [...byKey.values()].slice(0, MAX_DECLARED_GAPS);
  }

  private async search(): Promise<void> {
    this.searching?.abort();
    this.searching = new AbortController();
    const { signal } = this.searching;
    this.set({ phase: "searching", error: undefined });
    try {
      while (this.state.phase === "searching" && !signal.aborted) {
        const limit = Math.min(MAX_PAGE_SIZE, this.wanted - this.found);
        const page = await this.source.search({ limit, cursor: this.cursor }, signal);
        if (!signal.aborted) this.takePage(page);
      }
    } catch (error) {
      if (!signal.aborted) this.set({ phase: "failed", error: error as Error });
    }
  }

  private takePage({ items, gaps, nextCursor, searchedTo }: MessagePage): void {
    this.cursor = nextCursor ?? undefined;
    this.found += items.length;
    const all = [...this.state.messages, ...this.unseen(items)];
    const messages = all.slice(0, countThatFits(all));
    let phase: SearchPhase = this.found >= this.wanted ? "atLimit" : "searching";
    if (messages.length === MAX_HELD_MESSAGES) phase = "full";
    if (nextCursor === null) phase = "complete";
    if (messages.length < all.length) phase = "full";
    this.set({ messages, gaps: this.gapsWith(gaps), searchedTo: searchedTo ?? undefined, phase });
  }

  private async follow(): Promise<void> {
    this.following = new AbortController();
    const { signal } = this.following;
    for (let cursor: string | undefined; !signal.aborted; ) {
      try {
        const page = await this.source.tail({ limit: MAX_PAGE_SIZE, cursor }, signal);
        if (signal.aborted) return;
        // The search starts once the tail has its place, so that no message falls between them.
        if (!cursor && this.state.phase !== "stopped") void this.search();
        cursor = page.nextCursor;
        this.takeTail(page);
        if (page.caughtUp) await pause(TAIL_MILLIS);
      } catch (thrown) {
        if (signal.aborted) return;
        const [error, isPassing] = [thrown as Error, this.source.isPassing(thrown)];
        this.set({ tail: { phase: isPassing ? "retrying" : "failed", error } });
        if (!cursor) this.set({ phase: "failed", error });
        if (!isPassing) return;
        await pause(RETRY_MILLIS);
      }
    }
  }

  private takeTail({ items, gaps, caughtUp }: TailPage): void {
    this.set({ gaps: this.gapsWith(gaps), tail: { phase: caughtUp ? "following" : "behind" } });
    if (items.length === 0) return;
    const all = [...this.unseen(items).reverse(), ...this.state.messages].sort((a, b) => b.at - a.at);
    const messages = all.slice(0, countThatFits(all));
    if (messages.length === all.length) this.set({ messages });
    else {
      // To search on would leave a hole where the dropped ones were.
      this.searching?.abort();
      this.set({ messages, phase: "full", dropped: this.state.dropped + all.length - messages.length });
    }
  }
}
