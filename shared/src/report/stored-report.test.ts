import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { openReportPage, PART_DELAY_MS, ReportPartWriter, renderHtml, renderJson, StoredReport } from "./index.ts";
import { RecordList } from "./record-list.ts";
import { memoryStore, Recorder, recordInMemory, textOf } from "./testing/recorder.ts";
import { playSample, sendOrder } from "./testing/sample-runs.ts";

const SEEDED = { seed: 20250304, numRuns: 40 };

const nasty = fc.constantFrom("</script>", "<!--", "\n", "\x01", "\u2028", "\ud800", '"]', "\\", "€😀", "");
const text = fc.array(fc.oneof(nasty, fc.string({ unit: "binary" })), { maxLength: 3 }).map((parts) => parts.join(""));
const step = fc.record({
  kind: fc.constantFrom("actions", "messages", "serviceEvents"),
  status: fc.constantFrom("PASSED", "CONDITIONALLY_PASSED", "FAILED"),
  text,
});
const script = fc.record({
  cases: fc.array(fc.record({ id: text, before: fc.option(text), steps: fc.array(step, { maxLength: 8 }) }), {
    maxLength: 4,
  }),
  partBytes: fc.constantFrom(1, 600, 1 << 20),
});

async function play({ cases, partBytes }) {
  const { run, store } = recordInMemory({}, { partBytes });
  const outside = [];
  const played = cases.map(({ id, before, steps }) => {
    if (before !== null) outside.push(run.message("received", "News", { Text: before }));
    run.startCase(id);
    const records = { actions: [], messages: [], serviceEvents: [] };
    for (const { kind, status, text } of steps) {
      if (kind === "actions") records.actions.push(run.action("receive", { status, reason: text }));
      else if (kind === "messages")
        records.messages.push(run.message("sent", text, { Text: text, Group: [{ A: null }] }));
      else records.serviceEvents.push(run.serviceEvent(text));
    }
    const summary = run.finishCase();
    return { ...summary, actionCount: summary.actions, ...records };
  });
  return { store, summary: await run.finish(), played, outside };
}

async function recordsOf(report, order, section) {
  const list = new RecordList(report, report.partsOf(order), section);
  return Promise.all(Array.from({ length: list.length }, (_, position) => list.at(position)));
}

describe("whatever a run records", () => {
  it("comes back in report.json, each record once, in order and under its case", () =>
    fc.assert(
      fc.asyncProperty(script, async (given) => {
        const { store, summary, played, outside } = await play(given);
        expect(JSON.parse(await textOf(renderJson(summary, store)))).toEqual({
          ...summary,
          cases: played,
          outsideCases: { messages: outside, serviceEvents: [] },
          gaps: [],
        });
      }),
      SEEDED,
    ));

  it("comes back from report.html, after a trip through UTF-8", () =>
    fc.assert(
      fc.asyncProperty(script, async (given) => {
        const { store, summary, played } = await play(given);
        const report = await openReportPage(Buffer.from(await textOf(renderHtml(summary, store))).toString());
        expect(report.summary).toEqual(summary);
        for (const testCase of played) {
          for (const section of ["actions", "messages", "serviceEvents"]) {
            expect(await recordsOf(report, testCase.order, section)).toEqual(testCase[section]);
          }
        }
        expect(report.gaps()).toEqual([]);
      }),
      SEEDED,
    ));

  it("is interrupted in a page cut off at any byte, which keeps every case written in full", () =>
    fc.assert(
      fc.asyncProperty(script, fc.nat(), async (given, chance) => {
        const { store, summary } = await play(given);
        const html = await textOf(renderHtml(summary, store));
        const start = html.indexOf("\n", html.indexOf('id="run.json.gz"'));
        const cut = html.slice(0, start + (chance % (html.lastIndexOf("</script>") - start)));
        const report = await openReportPage(cut);
        const whole = await StoredReport.open(store, summary);
        const isWritten = ({ order }) =>
          new RegExp(`id="part-${whole.partsOf(order).at(-1).number}.gz">[^<]*<`).test(cut);
        expect(report.summary.status).toBe("INTERRUPTED");
        expect(report.summary.cases).toEqual(summary.cases.filter(isWritten));
        expect(report.summary.failed).toBe(report.summary.cases.filter(({ status }) => status === "FAILED").length);
      }),
      SEEDED,
    ));

  it("declares a part that is damaged at any byte", () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), async (chance) => {
        const { run, store } = recordInMemory();
        playSample(run);
        const summary = await run.finish();
        const bytes = store.entries.get("part-2.gz");
        const GZIP_HEADER = 10;
        bytes[GZIP_HEADER + (chance % (bytes.length - GZIP_HEADER))] ^= 0xff;
        const { gaps, cases } = JSON.parse(await textOf(renderJson(summary, store)));
        expect(gaps).toEqual(["Part 2 is missing or damaged: 4 actions, 4 messages and 0 service events of accepted."]);
        expect(cases.map(({ actions }) => actions.length)).toEqual([0, 2, 2]);
      }),
      { ...SEEDED, numRuns: 15 },
    ));
});

describe("the writer", () => {
  afterEach(() => vi.useRealTimers());

  it("stores a slow case after a few seconds, although nothing has asked it to", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const { run, store, writer } = recordInMemory();
    run.startCase("slow");
    vi.advanceTimersByTime(PART_DELAY_MS);
    await writer.settle();
    expect((await StoredReport.open(store, undefined)).cases).toMatchObject([{ id: "slow", status: "UNFINISHED" }]);
  });

  it("reports a failed write, and still stores what follows", async () => {
    const store = memoryStore();
    const put = (key, bytes) => (key === "part-1.gz" ? Promise.reject(new Error("no space")) : store.put(key, bytes));
    const run = new Recorder(new ReportPartWriter({ put }));
    playSample(run);
    await expect(run.finish()).rejects.toThrow("The report could not be saved: no space");
    const report = await openReportPage(await textOf(renderHtml(run.summary(), store)));
    expect(await recordsOf(report, 3, "actions")).toHaveLength(2);
    expect(report.gaps()).toEqual([expect.stringContaining("2 messages and 1 service event outside the cases")]);
  });

  it("writes nothing after the run's end", async () => {
    const { run, store, writer } = recordInMemory();
    await run.finish();
    run.message("received", "Heartbeat", {});
    await writer.settle();
    expect([...store.entries.keys()]).toEqual(["run.json.gz", "index.json.gz"]);
  });
});

describe("the reader", () => {
  it("gives a dead runner's summary the cases that only its parts know of", async () => {
    const { run, store, writer } = recordInMemory();
    const given = run.summary({ status: "INTERRUPTED", cases: [] });
    playSample(run);
    run.startCase("late");
    sendOrder(run, "B9");
    await writer.settle();
    const json = JSON.parse(await textOf(renderJson(given, store)));
    expect(json).toMatchObject({ status: "INTERRUPTED", passed: 1, conditionallyPassed: 1, failed: 1 });
    expect(json.cases.at(-1)).toMatchObject({ id: "late", status: "UNFINISHED", actions: [{ action: "send" }] });
    expect(json.gaps).toEqual([expect.stringContaining("was not closed")]);
  });

  it("tries again after the store has failed", async () => {
    const { run, store } = recordInMemory();
    playSample(run);
    const report = await StoredReport.open(store, await run.finish());
    vi.spyOn(store, "get").mockRejectedValueOnce(new Error("offline"));
    await expect(report.read(report.parts[1])).rejects.toThrow("offline");
    expect((await report.read(report.parts[1])).records("actions")).toHaveLength(4);
  });

  it("refuses a format that it does not know", async () => {
    const store = { get: async () => new TextEncoder().encode('{"format":2}') };
    await expect(StoredReport.open(store, undefined, { gunzip: async (bytes) => bytes })).rejects.toThrow("format 2");
  });
});
