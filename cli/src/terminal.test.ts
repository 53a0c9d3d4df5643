import { toRunResult } from "@tarpon/shared/report";
import fc from "fast-check";
import picocolors from "picocolors";
import { describe, expect, it, vi } from "vitest";
import { missed, report, runCases, scriptedVenue, settled } from "../../runners/src/engine/diagnosis/testing/venue.ts";
import { sendOrder } from "../../runners/src/protocols/fix/testing/matrix.ts";
import { Recorder } from "../../shared/src/report/testing/recorder.ts";
import { failReceive, playSample, SAMPLE_HEADER } from "../../shared/src/report/testing/sample-runs.ts";
import { formatResult, terminalProgress } from "./terminal.ts";

const colors = picocolors.createColors(false);

async function printed(play, { ending = {}, isTTY = false } = {}) {
  let text = "";
  const write = (piece) => {
    text += piece;
  };
  const run = new Recorder(terminalProgress({ write, isTTY }, colors), SAMPLE_HEADER);
  play(run);
  const summary = await run.finish(ending);
  return text + formatResult(toRunResult(summary), { progressShown: true, colors });
}

describe("the terminal", () => {
  it("shows each case, and the differences of a failure", async () => {
    expect(await printed(playSample)).toBe(`orders.csv: 3 cases

pass  accepted  Both orders are accepted  (800 µs)
cond  bug  The venue forgets the account  (400 µs)
      Known bug reproduced: Account is not echoed (Reports)
FAIL  price  The fill is at the limit  (500 µs)
      Row 32: receive ExecutionReport on buyer
        No ExecutionReport matched within 500 ms
        Nearest message #10: 2 fields differ, 3 match
          Field                    Expected       Actual
          LastPx                   10.25          10.26
          NoPartyIDs[0].PartyRole  3 (CLIENT_ID)  1 (EXECUTING_FIRM)
        and 4 more similar messages

1 passed, 1 conditionally passed, 1 failed`);
  });

  it("corrects a cause that a late message changes, and ends with the failures by problem", async () => {
    let text = "";
    const venue = await scriptedVenue((id) => (id.startsWith("L") ? [] : report(id, { 44: 11 })));
    const asks = (id) => [sendOrder(id), ...settled(), missed({ ClOrdID: id, Price: "10" })];
    const summary = await runCases([venue.service], [asks("A1"), asks("L2"), asks("A3"), settled()], {
      listeners: [terminalProgress({ write: (piece) => (text += piece) }, colors)],
      onEvent: (event) => event.type === "caseFinished" && event.case.id === "T3" && venue.send(report("L2")),
    });
    expect(text).toContain("Likely cause: The ExecutionReport came, but Price is 11 instead of 10.");
    expect(text).toMatch(/FAIL {2}T2.*\n.*\n +Likely cause: No ExecutionReport with ClOrdID L2 came/);
    expect(text).toMatch(/^late {2}T2: A matching ExecutionReport came .* after the timeout of 1 ms\.$/m);
    const result = toRunResult(summary);
    expect(result.failureGroups.map(({ kind, cases }) => `${kind} ${cases}`)).toEqual(["differs 0,2", "late 1"]);
    const shown = formatResult(result, { colors }).replace(/came [\d.]+ \S+ after/g, "came … after");
    expect(shown).toContain("      Likely cause: A matching ExecutionReport came … after");
    expect(shown).toContain(`2 problems in 3 failed cases
  2  ExecutionReport on "client" differs in Price.
     T1, T3
  1  A matching ExecutionReport came … after the timeout of 1 ms.
     T2
`);
  });

  it("ends an interrupted run with that, not with its passes", async () => {
    const text = await printed(playSample, { ending: { status: "INTERRUPTED" } });
    expect(text.split("\n").at(-1)).toMatch(/^INTERRUPTED: The run was interrupted. So far: 1 passed/);
  });

  it("counts the failures and warnings that it does not print", async () => {
    const text = await printed((run) => {
      run.startCase("noisy");
      for (let number = 0; number < 100; number++) {
        failReceive(run, "B");
        run.serviceEvent(`Gap ${number}`, { level: "WARN" });
      }
      run.finishCase();
    });
    expect(text).toContain("and 97 more failed actions");
    expect(text).toContain("95 more service warnings in the report");
  });

  it("draws a live line only on a terminal, and erases it", async () => {
    vi.stubEnv("TERM", "xterm");
    const text = await printed(playSample, { isTTY: true });
    vi.unstubAllEnvs();
    expect(text).toContain("2/3   bug  0 actions");
    expect(text).toContain("\r\x1b[2Kcond  bug");
  });

  it("lets no control character through from any text", () =>
    fc.assert(
      fc.asyncProperty(
        fc.string({ unit: "binary" }),
        fc.constantFrom("\x1b[2J", "\x9b", "\r", "\x07\u202e"),
        async (a, b) => {
          const text = a + b;
          const play = (run) => {
            run.serviceEvent(text, { service: text, level: "ERROR" });
            run.startCase(text, { description: text });
            const fields = [{ name: text, status: "FAILED", expected: text, actual: text, hint: text }];
            const named = { reason: text, description: text, service: text, messageType: text, column: text };
            const bugs = [{ subject: text, categories: [text], reproduced: true }];
            run.action(text, {
              status: "FAILED",
              ...named,
              bugs,
              verifications: [{ messageId: 1, status: "FAILED", fields }],
            });
            shown = formatResult(toRunResult({ ...run.summary(), cases: [run.finishCase()] }, text), { colors });
          };
          let shown = "";
          const progress = await printed(play, {
            ending: { problems: [{ severity: "error", file: text, message: text }] },
          });
          expect((progress + shown).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
        },
      ),
      { seed: 11, numRuns: 100 },
    ));
});
