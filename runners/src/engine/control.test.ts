import { setTimeout as delay } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { inCase } from "../../../test-support/matrices.ts";
import { run, runCase } from "./testing/runs.ts";

const ASKING = "send | Id: a\nAskForContinue | #description: Open the market\nsend | Id: b\nsend | Id: c";

/** Calls `answer` with the question and what has been sent, each time that the run pauses. */
function whenPaused(answer) {
  const sent = [];
  return (event, { control }) => {
    if (event.message?.direction === "sent") sent.push(event.message.fields.Id);
    if (event.type !== "runStarted") return;
    control.onChange(async () => {
      if (!control.paused) return;
      await delay(30);
      answer(control, `${control.question ?? ""} ${sent.join("")}`.trim());
    });
  };
}

/** Stops the run once it has gone a moment without sending. */
function stoppingSoon() {
  let timer = null;
  return (event, { control }) => {
    if (event.type === "caseStarted") timer = setTimeout(() => control.stop(), 100);
    if (event.type === "message") timer.refresh();
  };
}

describe("AskForContinue", () => {
  test("is left out unless the run asks for it", async () => {
    expect(await runCase(ASKING)).toMatchObject({ sent: ["a", "b", "c"], trace: ["3 PASSED", "5 PASSED", "6 PASSED"] });
  });

  test("holds the run, which can then step one row and continue", async () => {
    const seen = [];
    const onEvent = whenPaused((control, state) => (seen.push(state) === 1 ? control.step() : control.resume()));
    const { verdict, sent } = await runCase(ASKING, { ignoreAskForContinue: false, onEvent });
    expect(seen).toEqual(["Open the market a", "ab"]);
    expect({ verdict, sent }).toEqual({ verdict: "PASSED", sent: ["a", "b", "c"] });
  });

  test("can be answered with a stop", async () => {
    const onEvent = whenPaused((control) => control.stop());
    const result = await runCase(ASKING, { ignoreAskForContinue: false, onEvent });
    expect(result).toMatchObject({ status: "INTERRUPTED", verdict: "FAILED", sent: ["a"] });
  });
});

describe("a stop", () => {
  test.each([
    ["a sleep", "Sleep | #timeout: 600000"],
    ["a receive", "receive | #timeout: 600000 | #continue_on_failed: y"],
    ["a row of an outcome", "receive | #timeout: 600000 | #outcome: g:a\nsend | Id: x | #outcome: g:b"],
    [
      "a runaway pattern over many messages",
      `repeat | #messages_count: 5000\nsend | Text: ${"a".repeat(60)}\nnext\nreceive | Text: Regexp[(a+)+b]`,
    ],
    ["an empty runaway loop", "repeat | #messages_count: 999999999999\nnext"],
    ["a busy runaway loop", "repeat | #messages_count: 999999999999\nSetVariables | A: 1 | #add_to_report: n\nnext"],
  ])("ends %s, fails its case and runs no other", async (_, lines) => {
    const result = await run(inCase(lines) + inCase("send | Id: next"), { onEvent: stoppingSoon() });
    expect(result).toMatchObject({ status: "INTERRUPTED", verdicts: ["FAILED"] });
    expect(result.sent.filter(Boolean)).toEqual([]);
    expect(result.events.at(-1).type).toBe("runFinished");
  });
});

test("a long loop leaves turns for timers, such as those of heartbeats", async () => {
  let ticks = 0;
  const onEvent = (event, { control }) => {
    if (event.type !== "caseStarted") return;
    const timer = setInterval(() => {
      if (++ticks < 5) return;
      clearInterval(timer);
      control.stop();
    }, 1);
  };
  const lines = "repeat | #messages_count: 999999999999\nCheckMessage | A: 1 < 2\nnext";
  expect((await runCase(lines, { onEvent })).reason).toBe("The run was stopped.");
  expect(ticks).toBe(5);
});

describe("a run that cannot be recorded", () => {
  const matrix = inCase("send | Id: a") + inCase("send | Id: b");
  const refuse = () => {
    throw new Error("disk full");
  };

  test.each([
    ["write", { onEvent: (event) => event.type === "message" && refuse() }],
    ["settle", { onEvent() {}, settle: async () => refuse() }],
  ])("sends no more, and is not a pass, when a listener cannot %s", async (_, listener) => {
    const { status, sent, problems } = await run(matrix, { request: { listeners: [listener] } });
    expect({ status, sent }).toEqual({ status: "RUN_FAILED", sent: ["a"] });
    expect(problems).toEqual([{ severity: "error", message: "The run could not be recorded: disk full" }]);
  });

  test("is held back by a slow store instead of filling memory", async () => {
    let [unsettled, most] = [0, 0];
    const listener = {
      onEvent() {
        most = Math.max(most, ++unsettled);
      },
      async settle() {
        const covered = unsettled;
        await delay(100);
        unsettled -= covered;
      },
    };
    const lines = "repeat | #messages_count: 60000\nMarkerAML3\nnext";
    const { actions } = await runCase(lines, { request: { listeners: [listener] } });
    expect(actions).toHaveLength(60_000);
    expect(most).toBeLessThan(25_000);
  });
});

test("a message is reported before the action that names it", async () => {
  const { events } = await runCase("send | Id: a\nreceive | Id: a");
  const order = events.flatMap(({ message, action }) =>
    message ? [`m${message.id}`] : action ? [`a${action.messageId}`] : [],
  );
  expect(order).toEqual(["m1", "m2", "a1", "a2"]);
});
