import { formatRange, parseRange } from "@tarpon/shared/contracts";
import { expect, test } from "vitest";
import { locksOfOwnServices, nextToStart, servicesLockedBy } from "./side-by-side.ts";

const client = (name, port) => ({ name, type: "FIX-Client", settings: { socketConnectPort: port } });
const server = (name, port) => ({ name, type: "FIX-Server", settings: { socketAcceptPort: port } });
const run = (id, locks, more = {}) => ({ id, scope: "uat", setupHash: "1", locks, ...more });
const next = (running, queued, most = 4) => nextToStart(running, queued, most)?.id;

test("a server comes with its clients, a client alone, and a computed name with everything", () => {
  const all = [server("venue", "9001"), client("buyer", "9001"), client("seller", " 9001"), client("other", "9002")];
  const locked = (services, computesServices = false) => servicesLockedBy({ services, computesServices }, all);
  expect(locked(["venue"])).toEqual(["venue", "buyer", "seller"]);
  expect(locked(["buyer", "made by a row"])).toEqual(["buyer", "made by a row"]);
  expect(locked(["buyer"], true)).toBeNull();
});

test("a run waits for whatever shares with it, running or queued before it", () => {
  const running = [run("1", ["a"])];
  expect(next(running, [run("2", ["a", "b"]), run("3", ["b"]), run("4", ["c"])])).toBe("4");
  expect(next(running, [run("2", null), run("3", ["c"])])).toBeUndefined();
  expect(next([run("1", null)], [run("2", []), run("3", ["a"], { scope: "prod" })])).toBe("3");
  expect(next(running, [run("2", ["b"], { setupHash: "2" })])).toBeUndefined();
  expect(next(running, [run("2", ["b"])], 1)).toBeUndefined();
});

test("runs with services of their own wait for the same name or port", () => {
  const own = (id, ...services) => run(id, locksOfOwnServices(services), { scope: id, setupHash: id });
  const running = [own("1", client("a", "9001"))];
  expect(next(running, [own("2", client("a", "9002"))])).toBeUndefined();
  expect(next(running, [own("2", server("b", "9001"))])).toBeUndefined();
  expect(next(running, [own("2", client("b", "9002"))])).toBe("2");
});

test("the range of a rerun reads back as the very cases that it was made from", () => {
  expect(formatRange([1, 3, 4, 5, 9])).toBe("1,3-5,9");
  const all = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
  for (let bits = 1; bits < 2 ** all.length; bits++) {
    const chosen = all.filter((position) => bits & (1 << (position - 1)));
    expect(all.filter(parseRange(formatRange(chosen), all.length))).toEqual(chosen);
  }
});
