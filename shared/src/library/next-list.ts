export interface WaitingList {
  line: number;
  /** The executor that it is pinned to. */
  executor?: string | null;
  priority: number;
  /** How long it took before. A list with no history comes after those with one. */
  expectedSeconds?: number | null;
  /** Executors that could not prepare it. */
  triedBy?: readonly string[];
}

export const mayTake = (list: WaitingList, executor: string) =>
  (list.executor ?? executor) === executor && !list.triedBy?.includes(executor);

/** Highest priority first. Then the longest, so that no executor is left with a long list at the end. */
export const compareWaitingLists = (a: WaitingList, b: WaitingList) =>
  b.priority - a.priority || (b.expectedSeconds ?? 0) - (a.expectedSeconds ?? 0) || a.line - b.line;

/** What a free executor takes: lists pinned to it come before shared ones of any priority. */
export function nextList<List extends WaitingList>(waiting: readonly List[], executor: string): List | undefined {
  const open = waiting.filter((list) => mayTake(list, executor));
  const pinned = open.filter((list) => list.executor === executor);
  return (pinned.length ? pinned : open).sort(compareWaitingLists)[0];
}
