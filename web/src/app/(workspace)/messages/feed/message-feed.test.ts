import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { MAX_HELD_CHARACTERS, MAX_HELD_MESSAGES, MessageFeed } from "./message-feed.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const at = (...times) => times.map((time) => ({ key: `k${time}`, at: time, raw: "", text: "" }));
const range = (from, count) => at(...Array.from({ length: count }, (_, index) => from + index));

/** A feed whose every request waits until the test answers it. */
function feedOf(limit, isLive = false) {
  const asked = { search: [], tail: [] };
  const route = (name) => (request) => new Promise((answer, fail) => asked[name].push({ request, answer, fail }));
  const isPassing = ({ message }) => message === "away";
  const feed = new MessageFeed({ search: route("search"), tail: route("tail"), isPassing }, limit);
  feed.open(isLive);
  async function reply(name, page) {
    const { request, answer, fail } = asked[name].shift();
    if (page instanceof Error) fail(page);
    else answer({ items: [], gaps: [], nextCursor: null, searchedTo: null, caughtUp: true, ...page });
    await vi.advanceTimersByTimeAsync(5000);
    return request;
  }
  return { feed, asked, reply, state: feed.snapshot, times: () => feed.snapshot().messages.map(({ at }) => at) };
}

test("short and empty pages are followed to the limit, and then on request to the end", async () => {
  const { feed, reply, state, times, asked } = feedOf(3);
  await reply("search", { nextCursor: "a", searchedTo: 90 });
  expect(state()).toMatchObject({ phase: "searching", searchedTo: 90 });
  await reply("search", { items: at(9), nextCursor: "b" });
  expect(await reply("search", { items: at(8, 7), nextCursor: "c" })).toEqual({ limit: 2, cursor: "b" });
  expect([state().phase, asked.search]).toEqual(["atLimit", []]);
  feed.searchOn();
  expect(await reply("search", { items: at(6) })).toEqual({ limit: 3, cursor: "c" });
  expect([state().phase, times()]).toEqual(["complete", [9, 8, 7, 6]]);
});

test("a stop and a failure keep the cursor, and an answer after the stop is ignored", async () => {
  const { feed, reply, state, times } = feedOf(10);
  await reply("search", { items: at(9), nextCursor: "a" });
  feed.stopSearch();
  await reply("search", { items: at(8) });
  expect([state().phase, times()]).toEqual(["stopped", [9]]);
  feed.searchOn();
  await reply("search", new Error("away"));
  expect(state()).toMatchObject({ phase: "failed", error: { message: "away" } });
  feed.searchOn();
  expect(await reply("search", { items: at(8) })).toEqual({ limit: 9, cursor: "a" });
  expect([state().error, times()]).toEqual([undefined, [9, 8]]);
});

test("a gap that only one page told of stays, and one that grew is told once", async () => {
  const { reply, state } = feedOf(10);
  const [hole, growing] = [
    { reason: "missing", from: 1, to: 2 },
    { reason: "storeAway", from: 5, to: 6 },
  ];
  await reply("search", { gaps: [hole, growing], nextCursor: "a" });
  await reply("search", { gaps: [{ ...growing, to: 7 }] });
  expect(state().gaps).toEqual([hole, { ...growing, to: 7 }]);
});

test("a tail takes its place before the search, shows each message once by time, and outlasts an outage", async () => {
  const { feed, reply, state, times, asked } = feedOf(10, true);
  expect(asked.search).toEqual([]);
  await reply("tail", { nextCursor: "a" });
  await reply("tail", { items: at(6), nextCursor: "b" });
  await reply("search", { items: at(7, 6, 3) });
  await reply("tail", new Error("away"));
  expect(state().tail.phase).toBe("retrying");
  expect((await reply("tail", { items: at(5, 7, 8), nextCursor: "c" })).cursor).toBe("b");
  expect([state().tail.phase, times()]).toEqual(["following", [8, 7, 6, 5, 3]]);
  feed.stopFollowing();
  await reply("tail", { items: at(9), nextCursor: "d" });
  expect([asked, times()]).toEqual([{ search: [], tail: [] }, [8, 7, 6, 5, 3]]);
});

test("a tail that is refused says so, and asks no more", async () => {
  const { reply, state, asked } = feedOf(10, true);
  await reply("tail", new Error("no such run"));
  expect([state().phase, state().tail.phase, asked.tail]).toEqual(["failed", "failed", []]);
});

test("a tail drops the oldest past the page's bounds, counts them, and does not search across the hole", async () => {
  const { feed, reply, state, times, asked } = feedOf(1, true);
  await reply("tail", { nextCursor: "a" });
  await reply("search", { items: at(0), nextCursor: "s" });
  await reply("tail", { items: range(1, MAX_HELD_MESSAGES + 4), nextCursor: "b" });
  expect([state().dropped, times().length, times().at(-1)]).toEqual([5, MAX_HELD_MESSAGES, 5]);
  feed.searchOn();
  expect([state().phase, asked.search]).toEqual(["full", []]);
  const raw = "x".repeat(MAX_HELD_CHARACTERS / 50);
  await reply("tail", { items: range(20_000, 60).map((each) => ({ ...each, raw })), nextCursor: "c" });
  expect([state().dropped, times().length]).toEqual([MAX_HELD_MESSAGES + 15, 50]);
});

test("a last page that does not fit is not called complete", async () => {
  const { reply, state } = feedOf(2 * MAX_HELD_MESSAGES);
  await reply("search", { items: range(0, MAX_HELD_MESSAGES + 1) });
  expect([state().phase, state().messages.length]).toEqual(["full", MAX_HELD_MESSAGES]);
});
