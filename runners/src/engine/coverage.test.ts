import { readFileSync } from "node:fs";
import { CoverageSum, outlineIn, tallyReport } from "@tarpon/shared/coverage";
import { coverageRows, latencyLines } from "@tarpon/shared/coverage/view";
import { DictionarySet } from "@tarpon/shared/dictionary";
import { textFile } from "@tarpon/shared/files";
import { ReportPartWriter, StoredReport } from "@tarpon/shared/report";
import { describe, expect, test } from "vitest";
import { csvOf, inCase, rowsOf } from "../../../test-support/matrices.ts";
import { freePort } from "../../../test-support/ports.ts";
import { runFile, serviceConfig } from "../transport/testing/matrix.ts";

const builtIn = new DictionarySet();

/** `counts` has `sent seen checked presence` by `Message`, `Message/path` or `Message/path=value`. */
async function cover(services, cases, { dictionaries = builtIn, asOlderRunner = false } = {}) {
  const parts = new Map();
  // Small parts, so that a row and its message are seldom in the same one.
  const writer = new ReportPartWriter({ put: async (key, bytes) => void parts.set(key, bytes) }, { partBytes: 1500 });
  const listener = {
    onEvent: (event) => writer.onEvent(asOlderRunner ? { ...event, servers: undefined } : event),
    settle: () => writer.settle(),
  };
  const matrix = textFile("m.csv", csvOf(rowsOf(cases.map((rows) => inCase(rows)).join(""))));
  const { events, failures } = await runFile(services, matrix, { dictionaries, listeners: [listener] });
  const report = await StoredReport.open({ get: async (key) => parts.get(key) }, events.at(-1).run);
  const outlineOf = (name) => outlineIn(dictionaries, name);
  const sum = new CoverageSum();
  sum.add({ id: "1", name: "m" }, await tallyReport(report, { outlineOf }), (name) => name);
  const coverage = await sum.finish(outlineOf);
  const counts = {};
  const note = (key, { sent, seen, checked, presence }) => (counts[key] = `${sent} ${seen} ${checked} ${presence}`);
  for (const message of coverage.dictionaries.flatMap(({ messages }) => messages)) {
    note(message.name, message);
    for (const field of message.fields) {
      note(`${message.name}/${field.path}`, field);
      for (const value of field.values) note(`${message.name}/${field.path}=${value.value}`, value);
    }
  }
  const pairs = latencyLines(coverage).map(({ request, reply, count }) => `${count} ${request} > ${reply}`);
  return { coverage, counts, pairs, failures, events };
}

async function fix(applicationClassName) {
  const [port, dictionaryName] = [await freePort(), "FIX_4_4"];
  const venue = { dictionaryName, senderCompID: "VENUE", socketAcceptPort: port, keepMessagesInMemory: true };
  const client = { dictionaryName, senderCompID: "BUYER", targetCompID: "VENUE", socketConnectPort: port };
  return [
    serviceConfig("venue", "FIX-Server", { ...venue, applicationClassName }),
    serviceConfig("buyer", "FIX-Client", { ...client, socketConnectHost: "127.0.0.1" }),
  ];
}

const order = (id, more = "Side: BUY") =>
  `send | on: buyer | type: NewOrderSingle | ClOrdID: ${id} | Symbol: ACME | OrdType: LIMIT | OrderQty: 10 | Price: 5 | TransactTime: #{getDateTime()} | ${more}`;
const report = (cells, action = "receive", timeout = 20_000) =>
  `${action} | on: buyer | type: ExecutionReport | #timeout: ${timeout} | ${cells}`;

describe("coverage of a run over sockets", () => {
  test("counts only what a passing row asserted of a match", async () => {
    const { counts, failures, coverage } = await cover(await fix("venue"), [
      `${order("A")}
       ${report("ClOrdID: A | OrdStatus: NEW | ExecType: * | Text: # | Side: x != SELL | Symbol: ACME")}
       ${report("ClOrdID: A | LeavesQty: 10 | CumQty: 99 | #outcome: o:first", "receive", 1)}
       ${report("ClOrdID: A | AvgPx: 0 | #outcome: o:first")}
       ${report("ClOrdID: A | #outcome: o:second")}
       ${report("ExecType: REJECTED | OrderID: none | #messages_count: 0", "count", 1)}
       ${report("OrderID: Regexp[.+] | ExecID: x != null | #messages_count: 1", "count", 1)}
       ${report("CumQty: 0 | #messages_count: <=2", "count", 1)}
       ${report("LeavesQty: #{Expected(1).Actual(1)}")}
       ${report("Price: 5 | #messages_count: 2", "count", 1)}
       ${report('OrderQty: 10 | OrdStatus: #{Expected("2").Bug("stays new", "0")}', "receive", 1)}
       ${report("ClOrdID: A", "retrieve")}`,
    ]);
    expect(failures).toHaveLength(2);
    expect(counts).toMatchObject({
      NewOrderSingle: "1 0 0 0",
      "NewOrderSingle/Instrument.Symbol": "1 0 0 0",
      "NewOrderSingle/Side=1": "1 0 0 0",
      Logon: "1 1 0 0",
      ExecutionReport: "0 1 6 0",
      "ExecutionReport/ClOrdID": "0 1 3 0",
      "ExecutionReport/Instrument.Symbol": "0 1 1 0",
      "ExecutionReport/OrdStatus": "0 1 2 0",
      "ExecutionReport/OrdStatus=0": "0 1 1 0",
      "ExecutionReport/ExecType": "0 1 0 1",
      "ExecutionReport/ExecType=0": "0 1 0 0",
      "ExecutionReport/Text": "0 0 0 1",
      "ExecutionReport/Side": "0 1 1 0",
      "ExecutionReport/Side=1": "0 1 0 0",
      "ExecutionReport/LeavesQty": "0 1 0 1",
      "ExecutionReport/CumQty": "0 1 0 0",
      "ExecutionReport/AvgPx": "0 1 0 0",
      "ExecutionReport/Price": "0 1 0 0",
      "ExecutionReport/OrderID": "0 1 0 1",
      "ExecutionReport/ExecID": "0 1 0 1",
    });
    const checked = [...coverageRows(coverage, { show: "checked", search: "" })].map(
      (row) => row[6] || row[3] || row[2],
    );
    expect(checked).toEqual([
      ...["ExecutionReport", "ClOrdID", "OrdStatus", "NEW"],
      ...["Instrument.Symbol", "Side", "OrderQtyData.OrderQty"],
    ]);
    expect(coverage.dictionaries[0].totals).toMatchObject({
      messages: { sent: 2, seen: 2, checked: 1, unchecked: 1 },
      fields: { checked: 5 },
      values: { checked: 1 },
    });
  });

  test("goes through groups, lists of values and dirty rows; CountMessages records no match", async () => {
    const party = (name, role, more, kind = "Send") =>
      `init${kind}Message | ref: ${name} | type: Parties_NoPartyIDs | on: buyer | PartyRole: ${role}${more}`;
    const { counts, failures, coverage } = await cover(await fix("echo"), [
      `${party("p1", "CLIENT_ID", " | PartyID: a")}
       ${party("p2", "CLEARING_FIRM", " | PartyID: b")}
       ${party("wanted", "CLIENT_ID", " | PartyID: *", "Receive")}
       ${order("A", 'Side: BUY | NoPartyIDs: [p1, p2] | ExecInst: java:"1 G" | LocateReqd: Y')}
       receive | on: buyer | type: NewOrderSingle | #timeout: 20000 | NoPartyIDs: [wanted] | LocateReqd: Y
       CountMessages | on: buyer | #timeout: 1 | #messages_count: 1 | Symbol: ACME
       sendDirty | on: buyer | type: NewOrderSingle | ClOrdID: B | Symbol: X | Side: Z | 9999: x
       receive | on: buyer | type: Reject | #timeout: 20000`,
    ]);
    expect(failures).toEqual([]);
    expect(counts).toMatchObject({
      NewOrderSingle: "2 1 1 0",
      "NewOrderSingle/Parties.NoPartyIDs": "1 1 1 0",
      "NewOrderSingle/Parties.NoPartyIDs.PartyID": "1 1 0 1",
      "NewOrderSingle/Parties.NoPartyIDs.PartyRole": "1 1 1 0",
      "NewOrderSingle/Parties.NoPartyIDs.PartyRole=3": "1 1 1 0",
      "NewOrderSingle/Parties.NoPartyIDs.PartyRole=4": "1 1 0 0",
      "NewOrderSingle/ExecInst=1": "1 1 0 0",
      "NewOrderSingle/ExecInst=G": "1 1 0 0",
      "NewOrderSingle/LocateReqd=true": "1 1 1 0",
      "NewOrderSingle/Instrument.Symbol": "2 1 0 0",
    });
    const strays = [...coverageRows(coverage, { show: "sent", search: "" })].filter((row) => row.at(-1) === "no");
    expect(strays.map((row) => `${row[3]}=${row[5]}`)).toEqual(["Side=Z", "9999="]);
  });

  test.each([false, true])("of a server, counts only what its rows did (older runner: %s)", async (asOlderRunner) => {
    const { counts, failures, pairs } = await cover(
      await fix("ServerApplication"),
      [
        `${order("A")}
         ${order("B", "Side: SELL")}
         receive | on: venue | type: NewOrderSingle | #timeout: 20000 | ClOrdID: B
         receive | on: venue | type: NewOrderSingle | Side: SELL
         send | on: venue | type: ExecutionReport | ClOrdID: B | OrderID: 1 | ExecID: 1 | ExecType: REJECTED | OrdStatus: REJECTED | Symbol: ACME | Side: SELL | LeavesQty: 0 | CumQty: 0 | AvgPx: 0
         ${report("ClOrdID: B")}`,
      ],
      { asOlderRunner },
    );
    expect(failures).toEqual([]);
    expect(counts).toMatchObject({
      Logon: "1 1 0 0",
      NewOrderSingle: "2 1 2 0",
      "NewOrderSingle/Side=1": "1 0 0 0",
      "NewOrderSingle/Side=2": "1 1 1 0",
      ExecutionReport: "1 1 1 0",
    });
    expect(pairs).toEqual([
      "1 Logon > Logon",
      "1 NewOrderSingle > ExecutionReport (REJECTED)",
      "1 NewOrderSingle > No reply",
    ]);
  });

  test("times pipelined orders to their own first replies", async () => {
    const { coverage, pairs, events, failures } = await cover(await fix("venue"), [
      `${["A", "B", "C"].map((id) => order(id)).join("\n")}
       ${order("D", "Side: SELL")}
       ${report("ClOrdID: A | ExecType: TRADE")}
       send | on: buyer | type: OrderCancelRequest | ClOrdID: X | OrigClOrdID: B | Symbol: ACME | Side: BUY | TransactTime: #{getDateTime()}
       send | on: buyer | type: TestRequest | TestReqID: ping
       sendDirty | on: buyer | type: NewOrderSingle | ClOrdID: E
       receive | on: buyer | type: Reject | #timeout: 20000`,
    ]);
    expect(failures).toEqual([]);
    expect(pairs).toEqual([
      "1 Logon > Logon",
      "4 NewOrderSingle > ExecutionReport (NEW)",
      "1 NewOrderSingle > Reject",
      "1 OrderCancelRequest > ExecutionReport (CANCELED)",
      "1 TestRequest > Heartbeat",
    ]);
    const own = events.flatMap(({ message }) => (message?.service === "buyer" ? message : []));
    const exact = ["A", "B", "C", "D"].map((id) => {
      const [request, reply] = own.filter(({ fields }) => fields.ClOrdID === id);
      return Math.round(reply.at - request.at);
    });
    expect(coverage.latency[1].replies[0]).toMatchObject({ min: Math.min(...exact), max: Math.max(...exact) });
  });

  test("pairs a binary protocol's messages, under the user's dictionary", async () => {
    const dictionaries = new DictionarySet();
    const example = (name) => readFileSync(new URL(`../../../examples/ntg/${name}`, import.meta.url), "utf8");
    const { name: dictionaryName } = dictionaries.add(textFile("gateway.xml", example("gateway.xml")));
    const shared = { dictionaryName, serverIP: "127.0.0.1", serverPort: await freePort() };
    const { pairs, counts, failures, coverage } = await cover(
      [
        serviceConfig("gateway", "NTG-Server", shared),
        serviceConfig("trader", "NTG-Client", { ...shared, doLoginOnStart: true, login: "T" }),
      ],
      [
        `send | on: trader | type: NewOrder | ClientOrderID: A
         receive | on: gateway | type: NewOrder | #timeout: 20000
         send | on: gateway | type: ExecutionReport | ClientOrderID: A | OrderID: 1 | ExecType: Trade | ExecutedQty: 1 | ExecutedPrice: 1 | LeavesQty: 0 | TransactTime: #{TransactTime()}
         receive | on: trader | type: ExecutionReport | #timeout: 20000 | ClientOrderID: A`,
      ],
      { dictionaries },
    );
    expect(failures).toEqual([]);
    expect(pairs).toContainEqual(expect.stringMatching(/^1 NewOrder > ExecutionReport/));
    expect(counts["ExecutionReport/ClientOrderID"]).toBe("1 1 1 0");
    // Its MessageHeader is a part of each, and no message.
    expect(coverage.dictionaries[0].totals.messages.total).toBe(7);
  });

  test("a fake service, which answers whatever is expected, covers nothing", async () => {
    const fake = serviceConfig("buyer", "FAKE-CLIENT-SERVICE", { dictionaryName: "FIX_4_4" });
    const { counts, coverage, failures } = await cover([fake], [`${order("A")}\n${report("OrdStatus: NEW")}`]);
    expect([failures, counts]).toEqual([[], {}]);
    expect(coverage.caveats).toMatchObject([{ kind: "fake", count: 1 }]);
  });
});
