import { describe, expect, test } from "vitest";
import { DictionarySet } from "../dictionary/index.ts";
import { textFile } from "../files/index.ts";
import { ReportPartWriter, StoredReport } from "../report/index.ts";
import { MAX_COUNTERS } from "./counters.ts";
import { CoverageSum, outlineIn, tallyReport } from "./index.ts";
import { CoverageView, coverageRows, doubtAbout, formatShare, latencyLines } from "./view/index.ts";

const SHOP = `
name: Shop
fields:
  Side: { type: java.lang.Character, values: { BUY: { value: "1" }, SELL: { value: "2" } } }
messages:
  Leg: { fields: { Side: { reference: Side }, Legs: { reference: Leg, isCollection: true } } }
  Instrument:
    attributes: { entity_type: { value: Component } }
    fields: { Symbol: { type: java.lang.String, attributes: { tag: { value: "55" } } } }
  Order:
    fields:
      Side: { reference: Side }
      Instrument: { reference: Instrument }
      Legs: { reference: Leg, isCollection: true }
  Done: { fields: { Side: { reference: Side }, Text: { type: java.lang.String } } }
`;

function outlineOfText(text) {
  const dictionaries = new DictionarySet();
  return outlineIn(dictionaries, dictionaries.add(textFile("Shop.yaml", text)).name);
}
const shop = outlineOfText(SHOP);

const message =
  (direction) =>
  (at, name, fields, more = {}) => ({
    type: "message",
    message: { at, name, fields, direction, service: "c", namespace: "Shop", from: "", to: "", raw: "", ...more },
  });
const [out, back] = [message("sent"), message("received")];
const caseOf = (order) => ({ type: "caseStarted", case: { order, id: `T${order}` } });
const matched = (messageId, ...fields) => ({
  type: "action",
  action: { action: "receive", status: "PASSED", messageId, verifications: [{ messageId, status: "PASSED", fields }] },
});

async function tallyOf(events, { outline = shop, lose = "", servers = [], type = "FIX-Client" } = {}) {
  const parts = new Map();
  const writer = new ReportPartWriter({ put: async (key, bytes) => void parts.set(key, bytes) });
  const run = { services: [{ name: "c", type }], status: "EXECUTED", cases: [] };
  let id = 0;
  for (const event of [{ type: "runStarted", run, labels: {}, servers }, ...events, { type: "runFinished", run }]) {
    writer.onEvent(event.message ? { ...event, message: { ...event.message, id: ++id } } : event);
  }
  await writer.settle();
  const report = await StoredReport.open({ get: async (key) => (key === lose ? undefined : parts.get(key)) }, run);
  return JSON.parse(JSON.stringify(await tallyReport(report, { outlineOf: () => outline })));
}

function sumOf(tallies, outlines = [shop]) {
  const sum = new CoverageSum();
  for (const [at, tally] of tallies.entries())
    sum.add({ id: `${at}`, name: "" }, tally, () => `${at % outlines.length}`);
  return sum.finish((version) => outlines[version]);
}

const cover = async (events, options) => sumOf([await tallyOf(events, options)]);
const listed = (coverage, show, search = "") =>
  [...coverageRows(coverage, { show, search })].map((row) =>
    [row[2], row[3], row[6] || row[5]].filter(Boolean).join(" "),
  );

describe("coverage", () => {
  const traffic = [
    out(0, "Order", { Side: "1", Legs: [{ Side: "2" }, { Side: "2", Legs: [{ Side: "1" }] }] }),
    back(1, "Done", { Side: "1", Text: "t" }),
    matched(2, { name: "Side", status: "PASSED", expected: "1", actual: "1" }),
  ];

  test("totals a dictionary through components and groups, and a group within itself once", async () => {
    const { dictionaries } = await cover(traffic);
    expect(dictionaries[0].totals).toEqual({
      messages: { total: 2, sent: 1, seen: 1, checked: 1, unchecked: 0, never: 0 },
      fields: { total: 7, sent: 4, seen: 2, checked: 1, unchecked: 1, never: 1 },
      values: { total: 6, sent: 2, seen: 1, checked: 1, unchecked: 0, never: 3 },
    });
    expect(dictionaries[0].messages[0].fields.find(({ path }) => path === "Legs.Side").sent).toBe(1);
  });

  test.each([
    ["unchecked", "", ["Done Text"]],
    ["never", "", ["Order Side SELL", "Order Instrument.Symbol", "Order Legs.Side BUY", "Done Side SELL"]],
    ["all", "55", ["Order Instrument.Symbol"]],
    ["all", "5", []],
    ["all", "order side=2", ["Order Side SELL", "Order Legs.Side SELL"]],
    ["sent", "legs", ["Order Legs", "Order Legs.Side", "Order Legs.Side SELL", "Order Legs.Legs"]],
    ["checked", "DONE", ["Done", "Done Side", "Done Side BUY"]],
  ])("lists what is %s and has %j", async (show, search, rows) => {
    expect(listed(await cover(traffic), show, search)).toEqual(rows);
  });

  test.each([
    ["a secret", "********", "********", "0 1"],
    ["Sailfish's older star", "-999", "1", "0 1"],
    ["a star with a known bug", "*, or # (known bug: gone)", "1", "0 1"],
    ["an empty list, which any list passes", "0 entries", "2 entries", "0 0"],
    ["a pattern", "Regexp[[12]]", "1", "1 0"],
    ["a pattern for any text", "Regexp[(?s)^(.*?)$]", "1", "0 1"],
    ["a pattern for any text of a length", "Regexp[.{1}]", "1", "1 0"],
    ["a condition for any text", 'x ~= ".+"', "1", "0 1"],
    ["a denial of absence", "!(x == null)", "1", "0 1"],
    ["a condition for something not blank", '(x != null) && x != "" && (x).length() > 0', "1", "0 1"],
    ["a condition that presence is enough for", 'x == "2" || x != empty', "1", "0 1"],
    ["a condition on presence and value", "x != null && x < 2", "1", "1 0"],
    ["a condition on absence or value", "x == null || x < 2", "1", "1 0"],
    ["a known bug that is any value", "#, or * (known bug: stray)", "1", "0 1"],
    ["a known bug that is any text", "1, or 2 (known bug: a), or Regexp[.*] (known bug: b)", "1", "0 1"],
    [
      "an excused presence",
      '#{Expected(true).Bug("b", "known").Actual(x == null ? "known" : (x != null))}',
      "1",
      "0 1",
    ],
    ["an excused condition", '#{Expected(true).Bug("b", "known").Actual(x == 2 ? "known" : (x < 2))}', "1", "1 0"],
    ["a value with a known bug that did not show", "1, or 2 (known bug: swapped)", "1", "1 0 value"],
  ])("what %s checks", async (_, expected, actual, wanted) => {
    const events = [back(1, "Done", { Side: "1" }), matched(1, { name: "Side", status: "PASSED", expected, actual })];
    const [{ checked, presence, values }] = (await cover(events)).dictionaries[0].messages[0].fields;
    expect(`${checked} ${presence}${values.some((value) => value.checked) ? " value" : ""}`).toBe(wanted);
  });

  test("counts a plugin's server, and a rejected message, only where a row matched", async () => {
    const events = [caseOf(1), back(0, "Done", {}, { admin: true }), back(0, "Order", {}), caseOf(2), matched(1)];
    const ofServer = await cover(events, { type: "Acme-Venue", servers: ["c"] });
    expect([listed(ofServer, "seen"), listed(ofServer, "checked")]).toEqual([["Done"], ["Done"]]);
    expect(listed(await cover([back(0, "Done", {}, { rejected: "Bad" })]), "seen")).toEqual([]);
  });

  test("measures all runs against the newest dictionary, and keeps what it lacks out of the totals", async () => {
    const newer = outlineOfText(SHOP.replace("Text:", "Note:"));
    const both = await sumOf([await tallyOf(traffic, { outline: newer }), await tallyOf(traffic)], [newer, shop]);
    expect(both.dictionaries[0].totals.fields).toMatchObject({ total: 7, seen: 1, unchecked: 0 });
    expect(doubtAbout(both.dictionaries[0])).toMatch(/^1 run had another version of Shop/);
    expect([...coverageRows(both, { show: "unchecked", search: "" })]).toEqual([
      ["Shop", "field", "Done", "Text", "", "", "", "Seen, not checked", 0, 2, 0, 0, "no"],
    ]);
  });

  test("without its dictionary, lists what was met", async () => {
    const coverage = await sumOf([await tallyOf(traffic, { outline: null })], [null]);
    expect(listed(coverage, "checked")).toEqual(["Done", "Done Side"]);
    expect(coverage.dictionaries[0].totals.messages.total).toBe(0);
  });

  test("has no outline of a dictionary that unfolds without bound", () => {
    const level = (n) => `  M${n}: { fields: { A: { reference: M${n + 1} }, B: { reference: M${n + 1} } } }`;
    const nested = (depth) =>
      `name: Shop\nmessages:\n${Array.from({ length: depth }, (_, n) => level(n)).join("\n")}\n  M${depth}: {}`;
    expect([outlineOfText(nested(25)), outlineOfText(nested(40))]).toEqual([null, null]);
    expect(new CoverageView({ outline: outlineOfText(nested(3)), messages: [] }).messages).toHaveLength(1);
  });

  test("says when a report has gaps, or too much to count", async () => {
    expect((await tallyOf(traffic, { lose: "part-1.gz" })).caveats).toEqual(["gaps"]);
    const fields = Object.fromEntries(Array.from({ length: MAX_COUNTERS }, (_, n) => [`F${n}`, ""]));
    expect((await tallyOf([out(0, "Order", fields)])).caveats).toEqual(["cutShort"]);
  });

  test("never rounds a share to none or all", () => {
    const shares = [0, 1, 123, 99_999, 100_000].map((part) => formatShare(part, 100_000));
    expect(shares).toEqual(["0%", "<0.1%", "0.1%", "99%", "100%"]);
  });
});

describe("latency", () => {
  const HOUR = 3_600_000_000;
  const id = (ClOrdID, more = {}) => ({ ClOrdID, ...more });
  const numbered = (MsgSeqNum, more = {}) => ({ header: { MsgSeqNum, ...more } });

  test.each([
    [
      "replies out of order, and a fill an hour later",
      [
        out(0, "Order", id("a")),
        out(10, "Order", id("b")),
        back(15, "Ack", id("b")),
        back(40, "Ack", id("a")),
        back(HOUR, "Fill", id("a")),
      ],
      ["Order > Ack: 2, 5-40"],
    ],
    [
      "a first reply an hour later",
      [out(0, "Order", id("a")), back(HOUR, "Fill", id("a"))],
      ["Order > First reply after a minute: 1"],
    ],
    [
      "an id that a later case uses again",
      [caseOf(1), out(0, "Order", id("a")), caseOf(2), out(900, "Order", id("a")), back(907, "Ack", id("a"))],
      ["Order > Ack: 1, 7-7", "Order > No reply: 1"],
    ],
    [
      "an id sent twice in one case",
      [out(0, "Order", id("a")), out(1, "Order", id("a")), back(5, "Ack", id("a")), back(9, "Refusal", id("a"))],
      ["Order > Ack: 1, 5-5", "Order > Refusal: 1, 8-8"],
    ],
    [
      "the same id on another service",
      [out(0, "Order", id("a")), back(5, "Ack", id("a"), { service: "copy" })],
      ["Order > No reply: 1"],
    ],
    [
      "a fill that crosses a cancel",
      [out(0, "CancelRequest", id("x", { OrigClOrdID: "a" })), back(1, "Fill", id("a")), back(8, "Out", id("x"))],
      ["CancelRequest > Out: 1, 8-8"],
    ],
    [
      "the same in OUCH, whose cancel has no id of its own",
      [
        out(0, "CancelOrder", { UserRefNum: "1" }),
        back(1, "OrderExecuted", { UserRefNum: "1" }),
        back(8, "OrderCanceled", { UserRefNum: "1" }),
      ],
      ["CancelOrder > OrderCanceled: 1, 8-8"],
    ],
    [
      "a Reject of a message with no id",
      [out(0, "News", numbered("2")), out(1, "News", numbered("3")), back(4, "Reject", { RefSeqNum: "2" })],
      ["News > Reject: 1, 4-4", "News > Not timed: it bears no known id: 1"],
    ],
    [
      "a resent order",
      [
        out(0, "Order", id("a")),
        out(5, "Order", id("a", numbered("2", { PossDupFlag: "true" }))),
        back(9, "Ack", id("a")),
      ],
      ["Order > Ack: 1, 9-9"],
    ],
    [
      "our own answer to a TestRequest",
      [back(0, "TestRequest", { TestReqID: "t" }), out(1, "Heartbeat", { TestReqID: "t" })],
      [],
    ],
    [
      "HTTP, where the number outranks the order's id",
      [
        out(0, "Get", id("a", { RequestNumber: "1" })),
        out(2, "Put", id("a", { RequestNumber: "2" })),
        back(5, "Page", id("a", { RequestNumber: "2" })),
      ],
      ["Get > No reply: 1", "Put > Page: 1, 3-3"],
    ],
    [
      "a logon that is tried again",
      [out(0, "Logon", {}), out(500, "Logon", {}), back(503, "Logon", {})],
      ["Logon > Logon: 1, 3-3", "Logon > No reply: 1"],
    ],
  ])("%s", async (_, events, lines) => {
    const told = latencyLines(await cover(events)).map(
      ({ request, reply, count, micros }) =>
        `${request} > ${reply}: ${count}${micros.length ? `, ${micros[0]}-${micros[5]}` : ""}`,
    );
    expect(told).toEqual(lines);
  });

  test.each([1, 2, 3, 4])(
    "percentiles of merged runs are at most a hundredth above the exact ones (seed %i)",
    async (seed) => {
      let state = seed;
      const random = () => {
        state = (state * 48_271) % 2_147_483_647;
        return state / 2_147_483_647;
      };
      const runs = [1, 7, 40 * seed ** 3].map((length) =>
        Array.from({ length }, () => Math.floor(10 ** (random() * 7.7))),
      );
      const exchanges = (run) =>
        run.flatMap((micros, n) => [out(0, "Order", id(`${n}`)), back(micros, "Ack", id(`${n}`))]);
      const { latency } = await sumOf(await Promise.all(runs.map((run) => tallyOf(exchanges(run)))));
      const [figures] = latency[0].replies;
      const sorted = runs.flat().sort((a, b) => a - b);
      expect(figures).toMatchObject({ count: sorted.length, min: sorted[0], max: sorted.at(-1) });
      for (const [name, permille] of Object.entries({ p50: 500, p90: 900, p99: 990, p999: 999 })) {
        const exact = sorted.find((_, index) => (index + 1) * 1000 >= permille * sorted.length);
        expect(figures[name]).toBeGreaterThanOrEqual(exact);
        expect(figures[name]).toBeLessThanOrEqual(exact <= 1000 ? exact : exact * 1.01);
      }
    },
  );
});
