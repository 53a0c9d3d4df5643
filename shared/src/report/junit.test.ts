import { DOMParser } from "@xmldom/xmldom";
import fc from "fast-check";
import { SaxesParser } from "saxes";
import { describe, expect, it } from "vitest";
import { exitCodeOf, junitOfUnfinishedRun, RUN_STATUSES, renderJUnit, toRunResult } from "./index.ts";
import { recordInMemory, textOf } from "./testing/recorder.ts";
import { playSample, SAMPLE_HEADER } from "./testing/sample-runs.ts";

/** Parsed strictly, with the totals held against the elements: CI servers trust either. */
function parse(xml) {
  new SaxesParser().write(xml).close();
  const document = new DOMParser().parseFromString(xml, "text/xml");
  const all = (name) => [...document.getElementsByTagName(name)];
  for (const suite of [...all("testsuites"), ...all("testsuite")]) {
    const totals = ["tests", "failures", "errors"].map((name) => Number(suite.getAttribute(name)));
    expect(totals).toEqual(["testcase", "failure", "error"].map((name) => all(name).length));
  }
  return all;
}

async function junitOf(play, ending = {}) {
  const { run, store } = recordInMemory(SAMPLE_HEADER);
  play(run);
  return parse(await textOf(renderJUnit(await run.finish(ending), store)));
}

function pass(run, id = "fine") {
  run.startCase(id);
  run.finishCase();
}

describe("junit.xml", () => {
  it("has a test case for each case, with a failure's differences and the known bugs", async () => {
    const all = await junitOf(playSample);
    expect(all("testcase").map((element) => element.getAttribute("name"))).toEqual([
      "accepted: Both orders are accepted",
      "bug: The venue forgets the account",
      "price: The fill is at the limit",
    ]);
    expect(all("failure")[0].getAttribute("message")).toBe("Row 32: No ExecutionReport matched within 500 ms");
    expect(all("failure")[0].textContent).toContain("    NoPartyIDs[0].PartyRole  3 (CLIENT_ID)  1 (EXECUTING_FIRM)\n");
    expect(all("system-out")[0].textContent).toContain("Known bug reproduced: Account is not echoed (Reports)");
  });

  it.each(RUN_STATUSES.filter((status) => status !== "EXECUTED"))("is not green after %s", async (status) => {
    const problems = [{ severity: "error", file: "orders.csv", row: 4, message: "Refused" }];
    const [error] = (await junitOf(pass, { status, problems }))("error");
    expect(error.getAttribute("type")).toBe(status);
    expect(error.getAttribute("message")).toContain("orders.csv, row 4: Refused");
  });

  it("is not green while the run is under way", () => {
    expect(parse(junitOfUnfinishedRun())("error")).toHaveLength(1);
  });

  it("is not green when the summary counts a failure that it does not list", async () => {
    expect((await junitOf(pass, { failed: 1 }))("error")).toHaveLength(1);
  });

  it("gives the reason of a case that no action failed", async () => {
    const all = await junitOf((run) => {
      run.startCase("outcome");
      run.finishCase({ status: "FAILED", failure: { reason: "No outcome of group A passed" } });
    });
    expect(all("failure")[0].textContent).toContain("No outcome of group A passed");
  });

  it("keeps the names of cases apart", async () => {
    const all = await junitOf((run) => {
      for (const id of ["A", "A (2)", "A", "A"]) pass(run, id);
    });
    expect(new Set(all("testcase").map((element) => element.getAttribute("name"))).size).toBe(4);
  });

  it("is well formed whatever the text", () =>
    fc.assert(
      fc.asyncProperty(
        fc.string({ unit: "binary" }),
        fc.constantFrom("]]>", '"<&', "\0\x01\x1b", "\ud800\uffff"),
        async (a, b) => {
          const text = a + b;
          const all = await junitOf(
            (run) => {
              run.startCase(text, { description: text });
              const fields = [{ name: text, status: "FAILED", expected: text, actual: b, hint: text }];
              const bugs = [{ subject: text, categories: [text], reproduced: true }];
              run.action(text, {
                status: "FAILED",
                reason: text,
                bugs,
                verifications: [{ messageId: 1, status: "FAILED", fields }],
              });
              run.finishCase();
            },
            { matrix: text, status: "RUN_FAILED", problems: [{ severity: "error", message: text }] },
          );
          expect(all("failure")).toHaveLength(1);
        },
      ),
      { seed: 7, numRuns: 60 },
    ));
});

describe("the exit code", () => {
  const codeOf = (ending) => exitCodeOf(toRunResult(recordInMemory().run.summary(ending)));

  it("is 0 only for a run that reached its end without a failure", () => {
    expect(Object.fromEntries(RUN_STATUSES.map((status) => [status, codeOf({ status })]))).toEqual({
      EXECUTED: 0,
      INIT_FAILED: 2,
      NONE: 3,
      RUN_FAILED: 3,
      INTERRUPTED: 3,
      NOT_STARTED: 3,
      CANCELED: 3,
    });
    expect(codeOf({ failed: 1 })).toBe(1);
    expect(codeOf({ cases: [{ status: "FAILED", bugs: [] }] })).toBe(1);
  });
});
