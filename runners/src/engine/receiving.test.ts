import { MapMessage } from "@tarpon/shared/message";
import { describe, expect, test } from "vitest";
import { inCase, loopback } from "../../../test-support/matrices.ts";
import { run, runCase, verdictOf } from "./testing/runs.ts";

/** Delivers an order to `loop` once the first action has been reported, which is while the next one waits. */
function arriving(fields) {
  let isSent = false;
  return (event, { environment }) => {
    if (event.type !== "action" || isSent) return;
    isSent = true;
    const order = new MapMessage("Order", "Shop", new Map(Object.entries(fields)));
    setTimeout(() => environment.get("loop").isRunning && environment.get("loop").running().send(order), 20);
  };
}

const isId = (reference, id) => `Compare | firstArg: \${${reference}.Id} | secondArg: ${id}`;

describe("receive", () => {
  test("takes the first match, and does not consume it", async () => {
    expect(
      await verdictOf(`
        send | Id: first | Qty: 1
        send | Id: second | Qty: 1
        receive | ref: a | Qty: 1
        receive | ref: b | Qty: 1
        ${isId("a", "first")}
        ${isId("b", "first")}`),
    ).toBe("PASSED");
  });

  test("waits for a message that is yet to come", async () => {
    const lines = "send | Id: other\nreceive | Id: late | #timeout: 20000";
    expect(await verdictOf(lines, { onEvent: arriving({ Id: "late" }) })).toBe("PASSED");
  });

  test("waits past a match with a known bug for a clean one", async () => {
    const lines = (timeout) => `
      send | Id: buggy | Qty: 9
      receive | ref: r | Qty: #{Expected(10).Bug("rounding", 9, "Gateway")} | #timeout: ${timeout}`;
    const clean = await runCase(lines(20_000), { onEvent: arriving({ Id: "clean", Qty: 10 }) });
    expect(clean.verdict).toBe("PASSED");
    expect(clean.bugs).toEqual([{ subject: "rounding", categories: ["Gateway"], reproduced: false }]);
    const buggy = await runCase(lines(30));
    expect(buggy.verdict).toBe("CONDITIONALLY_PASSED");
    expect(buggy.bugs).toEqual([{ subject: "rounding", categories: ["Gateway"], reproduced: true }]);
    expect(buggy.actions.at(-1).micros).toBeGreaterThanOrEqual(29_000);
  });

  test("sees nothing of another service, another type or an earlier case", async () => {
    const { verdicts } = await run(
      inCase("send | Id: a | on: other\nreceive | Id: a") +
        inCase("send | Id: a | type: Cancel\nreceive | Id: a") +
        inCase("send | Id: a\nreceive | Id: a") +
        inCase("receive | Id: a"),
    );
    expect(verdicts).toEqual(["FAILED", "FAILED", "PASSED", "FAILED"]);
  });

  test("fails on a service that is stopped, or that does not keep the type", async () => {
    expect(await verdictOf("send | Id: a\nstopService | on: loop\nreceive | Id: a")).toMatch(/^FAILED.*not running/);
    const services = [loopback("loop", { storedMessageTypes: "Cancel" })];
    expect(await verdictOf("send | Id: a\ncount | #messages_count: 0", { services })).toMatch(/^FAILED/);
  });

  test("on the fake service finds what it asked for", async () => {
    const services = [{ ...loopback("loop"), type: "FAKE-CLIENT-SERVICE" }];
    expect(await verdictOf(`receive | ref: r | Id: a | Qty: 5\n${isId("r", "a")}`, { services })).toBe("PASSED");
    expect(await verdictOf("receive | Id: *", { services })).toMatch(/^FAILED/);
  });

  test("with no dictionary finds a field inside a component", async () => {
    const waiting = (cell) => verdictOf(`send | Symbol: S\nWaitMessage | on: loop | #timeout: 1 | Symbol: ${cell}`);
    expect(await waiting("S")).toBe("PASSED");
    expect(await waiting("#")).toMatch(/^FAILED/);
    const crowd = "send | Symbol: S\n".repeat(12);
    expect(await verdictOf(`${crowd}WaitMessage | on: loop | #timeout: 1 | Symbol: S`)).toBe("PASSED");
  });

  test("leaves its filter under #reference_to_filter even when it fails", async () => {
    const { trace } = await runCase(`
      receive | ref: r | #reference_to_filter: f | Id: a | Qty: * | #continue_on_failed: y
      ${isId("f", "a")}
      ${isId("r", "a")} | #continue_on_failed: y
      SetVariables | Qty: \${f.Qty}`);
    expect(trace).toEqual(["3 FAILED", "4 PASSED", "5 FAILED", "6 FAILED"]);
  });
});

test("all the entries of a message share one limit on work", async () => {
  const { actions } = await runCase(`
    | ref: leg | Name: ${"a".repeat(60)}
    | ref: runaway | Name: Regexp[(a+)+b]
    | ref: quick | Name: Regexp[a+]
    send | Legs: [leg, leg]
    receive | Legs: [runaway, quick] | #check_groups_order: y`);
  const hints = actions.at(-1).verifications[0].fields[0].children.map(({ children }) => children[0].hint);
  expect(hints).toEqual(Array(2).fill(expect.stringContaining("steps of work")));
});

test("a function that counts entries fails on one that it cannot judge", async () => {
  const verdict = await verdictOf(`
    | ref: leg | Size: 1
    initReceiveMessage | ref: f | #dictionary: Shop | type: Leg | Size: x + 1
    send | ref: o | Legs: [leg]
    CheckMessage | None: #{checkCount(\${o.Legs}, \${f}, 0)}`);
  expect(verdict).toMatch(/^FAILED.*not true or false/);
});

describe("a checkpoint", () => {
  const threeAfter = (name) => `
    send | Id: before
    GetCheckPoint | ref: ${name}
    send | Id: a
    send | Id: b
    send | Id: c`;
  const receives = (name, ...ids) =>
    ids.map((id) => `receive | Id: ${id} | #check_point: ${name} | #continue_on_failed: y`).join("\n");
  const statuses = async (lines) => (await runCase(lines)).actions.slice(5).map(({ status }) => status[0]);

  test("hides what came before it, and stays put", async () => {
    expect(await statuses(`${threeAfter("c")}\n${receives("c", "before", "b", "a", "b")}`)).toEqual([..."FPPP"]);
  });

  test("that is smart moves past each match, and not on a failure", async () => {
    expect(await statuses(`${threeAfter("!c")}\n${receives("!c", "none", "b", "a", "b", "c")}`)).toEqual([..."FPFFP"]);
  });

  test("that is smart moves past the last message counted", async () => {
    const count = "count | Id: Regexp[a|b] | #check_point: !c | #messages_count: 2";
    expect(await statuses(`${threeAfter("!c")}\n${count}\n${receives("!c", "b", "c")}`)).toEqual([..."PFP"]);
  });

  test("falls back to the start once the messages are cleaned", async () => {
    const lines = `${threeAfter("c")}\nCleanMessages | on: loop\nsend | Id: new\n${receives("c", "a", "new")}`;
    expect(await statuses(lines)).toEqual([..."PPFP"]);
  });
});

describe("counting two messages", () => {
  test.each([
    ["2", "PASSED"],
    ["1", "FAILED"],
    ["3", "FAILED"],
    ["=2", "PASSED"],
    ["!=2", "FAILED"],
    ["> 2", "FAILED"],
    [">=2", "PASSED"],
    ["<2", "FAILED"],
    ["<=2", "PASSED"],
    ["[2..3]", "PASSED"],
    ["(2..3]", "FAILED"],
    ["[1..2)", "FAILED"],
    ["(1..3)", "PASSED"],
    ["%{n} + 1", "PASSED"],
    ["[0..%{n}]", "FAILED"],
    ['#{Expected(1).Bug("twice", 2)}', "CONDITIONALLY_PASSED"],
    ['#{Expected(1).Bug("thrice", 3)}', "FAILED"],
  ])("against %s: %s", async (expected, verdict) => {
    const { actions } = await runCase(`
      SetStatic | ref: n | #static_type: int | #static_value: 1
      send | Id: a
      send | Id: b
      send | Id: a
      count | Id: a | #messages_count: ${expected}`);
    expect(actions.at(-1)).toMatchObject({ action: "count", status: verdict });
  });

  test.each([
    ["count", "Text: Regexp[(a+)+b|a*]", "FAILED"],
    ["countStored", 'Text: x ~= "(a+)+b|a*" | #timeout: 20000', "FAILED"],
    ["count", "Qty: x + 1", "FAILED"],
    ["count", "Text: #{toInteger(x)} > 0", "FAILED"],
    ["count", "Text: #{toInteger(x)} > 0 | Qty: 2", "PASSED"],
    ["count", "Id: (x).length() > 0", "PASSED"],
  ])("%s of 0 with %s is %s: only a sure mismatch goes uncounted", async (action, cells, verdict) => {
    const lines = `send | Qty: 1 | Text: ${"a".repeat(60)}\n${action} | #messages_count: 0 | ${cells}`;
    expect(await verdictOf(lines)).toMatch(verdict === "PASSED" ? verdict : /^FAILED.*could not be judged/);
  });

  test("sleeps its whole timeout, so that a late one counts", async () => {
    const lines = "send | Id: a\ncount | Id: a | #messages_count: 1 | #timeout: 500";
    expect(await verdictOf(lines, { onEvent: arriving({ Id: "a" }) })).toBe("FAILED: Counted 2, but expected 1.");
  });

  test("keeps admin and application messages apart", async () => {
    expect(
      await verdictOf(`
        send | Id: a
        send | type: Cancel | Id: a
        send | type: Ping | Id: a
        countApp | on: loop | ref: n | #messages_count: 2
        countAdmin | on: loop | #messages_count: \${n.ActualCount} - 1
        countFilter | on: loop | #messages_count: 1 | IsAdmin: false | IsIgnore: true | MessageTypes: Cancel
        receive | type: Ping | Id: a`),
    ).toBe("PASSED");
  });
});

describe("#fail_on_unexpected_message", () => {
  test.each([
    ["send | Id: a\nreceive | Id: a", "PASSED"],
    ["send | Id: a\nsend | Id: a\nreceive | Id: a", "FAILED"],
    ["send | Id: a\ncount | #messages_count: 1", "FAILED"],
    ["send | Id: a\nstopService | on: loop\nstartService | on: loop", "FAILED"],
    ["send | type: Ping | Id: a", "PASSED"],
    ["send | Id: a\nCleanMessages | on: loop", "PASSED"],
  ])("after %j: %s", async (lines, verdict) => {
    expect((await run(inCase(lines, "#fail_on_unexpected_message: y"))).verdicts).toEqual([verdict]);
  });
});

describe("stored messages", () => {
  const earlier = inCase("send | Id: old | Qty: 1\nsend | Id: new | Qty: 1");

  test("are searched across cases, newest first", async () => {
    const { verdicts } = await run(
      earlier +
        inCase(`retrieve | ref: r | Qty: 1 | #timeout: 20000\n${isId("r", "new")}`) +
        inCase("retrieve | Qty: 2 | #timeout: 20000") +
        inCase('retrieve | Qty: 1 | #timeout: 20000 | #to_timestamp: #{getDateTime("h-1")}') +
        inCase("countStored | Id: old | #timeout: 20000 | #messages_count: 2"),
    );
    expect(verdicts).toEqual(["PASSED", "PASSED", "FAILED", "FAILED", "PASSED"]);
  });

  test("of earlier runs come back with their types", async () => {
    const record = { at: 1, service: "loop", namespace: "Shop", name: "Order", fields: { Id: "past", Qty: "7" } };
    const history = {
      async *search() {
        yield { ...record, rejected: "garbled", fields: { Id: "refused", Qty: "7" } };
        yield record;
      },
    };
    const lines = `
      retrieve | ref: r | Qty: x > 6 | #timeout: 20000
      ${isId("r", "past")}
      CheckMessage | Sum: \${r.Qty} + 1 == 8`;
    expect(await verdictOf(lines, { request: { history } })).toBe("PASSED");
  });

  test.each([
    ["Id: bad hunter2", "a secret in its Id was masked"],
    ["Id: bad hunter2 | Qty: 8", "PASSED"],
  ])("of earlier runs, with a secret masked, end a count of 0 with %s in %j", async (cells, verdict) => {
    const fields = { Id: "bad ********", Qty: "7" };
    const history = { search: () => [{ at: 1, service: "loop", namespace: "Shop", name: "Order", fields }] };
    const count = `countStored | ${cells} | #timeout: 20000 | #messages_count: 0`;
    expect(await verdictOf(count, { request: { history } })).toContain(verdict);
  });

  test("cannot pass a count that the timeout cut short", async () => {
    const { cases } = await run(earlier + inCase("countStored | #timeout: 0 | #messages_count: 0"));
    expect(cases[1].failure.reason).toContain("did not end in 0 ms");
  });
});
