import { groupFailures } from "@tarpon/shared/analysis";
import { ReportPartWriter, renderJson, renderJUnit } from "@tarpon/shared/report";
import { describe, expect, it } from "vitest";
import { receive, sendOrder } from "../../protocols/fix/testing/matrix.ts";
import { RunControl } from "../index.ts";
import { missed, report, runCases, scriptedVenue, settled } from "./testing/venue.ts";

/** Longer than a test may take, so that a run which waits without need fails its test. */
const FOR_EVER = 600_000;
const asks = (id, cells = { ClOrdID: id }) => [sendOrder(id), missed(cells)];
const withoutDelay = (sentence) => sentence?.replace(/[\d.]+ [µm]?s after/, "… after");

/** The venue says nothing until a case has ended, and then what `after` has under the case's id. */
async function answeredAfter(after, cases, { answer = () => [], ...request } = {}) {
  const venue = await scriptedVenue(answer);
  const onEvent = (event) => event.type === "caseFinished" && venue.send(...(after[event.case.id] ?? []));
  const result = await runCases([venue.service], cases, { onEvent, ...request });
  return { ...result, said: result.said.map(withoutDelay) };
}

async function textOf(pieces) {
  let text = "";
  for await (const piece of pieces) text += piece;
  return text;
}

describe("a message that comes after its case", () => {
  it("amends the summary, the JSON and the JUnit report, and leaves the verdict and the reason", async () => {
    const entries = new Map();
    const store = { put: async (key, bytes) => void entries.set(key, bytes), get: async (key) => entries.get(key) };
    const run = await answeredAfter({ T1: [report("A1")], T3: [report("A3")] }, [asks("A1"), settled(), asks("A3")], {
      listeners: [new ReportPartWriter(store)],
      lingerMillis: FOR_EVER,
    });
    const late = "late: A matching ExecutionReport came … after the timeout of 1 ms.";
    expect(run.said).toEqual([late, undefined, late]);
    expect(groupFailures(run.cases)).toHaveLength(1);
    const first = run.events.find(({ type }) => type === "caseFinished").case;
    expect(first.failure).toMatchObject({ reason: run.cases[0].failure.reason, cause: { kind: "missing" } });

    const { cases, outsideCases, failed } = JSON.parse(await textOf(renderJson(run, store)));
    const { at, diagnosis } = cases[2].actions.at(-1);
    const message = outsideCases.messages.find(({ id }) => id === diagnosis.cause.messageId);
    expect([failed, message.fields.ClOrdID, diagnosis.cause]).toEqual([2, "A3", cases[2].failure.cause]);
    expect(diagnosis.candidates).toMatchObject([{ caseOrder: 0, features: { late: 1 } }]);
    const [, amount, unit] = /([\d.]+) ([µm]?s) after/.exec(diagnosis.cause.sentence);
    const micros = amount * { µs: 1, ms: 1e3, s: 1e6 }[unit];
    expect(micros).toBeLessThanOrEqual((message.at - at - 1000) * 1.1 + 100);
    expect(micros).toBeGreaterThanOrEqual((message.at - at - cases[2].actions.at(-1).micros) * 0.9 - 100);
    expect((await textOf(renderJUnit(run, store))).match(/Likely cause: A matching \w+ came .* after/g)).toHaveLength(
      2,
    );
  });

  it("may be a rejection, differ too, or be the fill that follows a late acknowledgement", async () => {
    const { said } = await answeredAfter(
      {
        T1: [report("A1", { 39: 8, 150: 8, 58: "Closed" })],
        T2: [report("A2", { 44: 11 })],
        T3: [report("A3"), report("A3", { 39: 2, 150: "F" })],
      },
      [
        asks("A1", { ClOrdID: "A1", OrdStatus: "NEW" }),
        asks("A2", { ClOrdID: "A2", Price: "10" }),
        asks("A3", { ClOrdID: "A3", OrdStatus: "FILLED" }),
        settled(),
      ],
    );
    expect(said).toEqual([
      'rejected: The NewOrderSingle of row 3 was rejected by ExecutionReport: "Closed". That came … after the timeout of 1 ms.',
      "late: The ExecutionReport came … after the timeout of 1 ms, and Price is 11 instead of 10.",
      "late: A matching ExecutionReport came … after the timeout of 1 ms.",
      undefined,
    ]);
  });

  it("is told from the answer to a later order, with the same id or where the row has none", async () => {
    let orders = 0;
    const acknowledged = (id) => [sendOrder(id), receive("ExecutionReport", { ClOrdID: id })];
    const { causes } = await answeredAfter(
      { T4: [report("A4")] },
      [
        asks("A1"),
        asks("A2", { OrdStatus: "NEW" }),
        acknowledged("A1"),
        asks("A4", { OrdStatus: "NEW" }),
        [sendOrder("A5"), ...settled()],
      ],
      { answer: (id) => (++orders === 3 ? report(id) : []) },
    );
    expect(causes.map((cause) => cause?.kind)).toEqual(["missing", "missing", undefined, "late", undefined]);
  });
});

describe("the wait at the end of a run", () => {
  it("is left out when nothing is awaited, as after an alternative that was not needed", async () => {
    const alternatives = [
      missed({ "#outcome": "end:a" }),
      ...settled().map((row) => ({ ...row, "#outcome": "end:b" })),
    ];
    const rejected = [sendOrder("A1"), ...settled(), missed({ ClOrdID: "A1", OrdStatus: "NEW" })];
    const answer = (id) => report(id, { 39: 8, 150: 8 });
    const { causes } = await answeredAfter({}, [rejected, alternatives], { answer, lingerMillis: FOR_EVER });
    expect(causes.map((cause) => cause?.kind)).toEqual(["rejected", undefined]);
  });

  it("ends with the connection, with its time, or with a stop, which then interrupts nothing", async () => {
    const control = new RunControl();
    const endings = [
      [(venue) => venue.drop(), { lingerMillis: FOR_EVER }],
      [() => {}, { lingerMillis: 20 }],
      [() => setTimeout(() => control.stop(), 20), { lingerMillis: FOR_EVER, control }],
    ];
    for (const [act, request] of endings) {
      const venue = await scriptedVenue(() => []);
      const onEvent = ({ type }) => type === "caseFinished" && act(venue);
      const { status, causes } = await runCases([venue.service], [asks("A1")], { onEvent, ...request });
      expect([status, causes[0].kind]).toEqual(["EXECUTED", "missing"]);
    }
  });
});
