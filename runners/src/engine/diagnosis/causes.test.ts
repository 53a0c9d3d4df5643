import { groupFailures, train } from "@tarpon/shared/analysis";
import { describeAction } from "@tarpon/shared/report";
import { describe, expect, it } from "vitest";
import { hasVenue } from "../../../../test-support/needs.ts";
import { startVenue } from "../../../../test-support/quickfix-venue.ts";
import {
  clientAndServer,
  clientConfig,
  ORDER_CELLS,
  receive,
  row,
  sendOrder,
} from "../../protocols/fix/testing/matrix.ts";
import { missed, report, runCases, scriptedVenue, settled } from "./testing/venue.ts";

const order = (id, cells = {}, service = "client") => [sendOrder(id, cells, service), ...settled(service)];
const checkpoint = { "#action": "GetCheckPoint", "#reference": "here" };
const FILLED = { ExecType: "F", OrdStatus: "FILLED" };

async function against(answer, cases, settings = {}) {
  return runCases([(await scriptedVenue(answer, settings)).service], cases);
}

describe.runIf(hasVenue())("against QuickFIX C++", () => {
  it("names each cause", { timeout: 120_000 }, async () => {
    const port = await startVenue();
    const services = [
      clientConfig("client", port, { senderCompID: "CLIENT1" }),
      clientConfig("seller", port, { senderCompID: "CLIENT2" }),
    ];
    const { Side, TransactTime } = ORDER_CELLS;
    const send = (type, cells, action = "send") => [row(action, { "#message_type": type, ...cells }), ...settled()];
    const { said, problems, causes, messages } = await runCases(services, [
      [...order("A1"), missed({ ClOrdID: "A1", Price: "10.5" })],
      [...order("A2"), checkpoint, missed({ ClOrdID: "A2", "#check_point": "here" })],
      [...order("A3", {}, "seller"), missed({ ClOrdID: "A3" })],
      [...order("A4", { OrderQty: "0" }), missed({ ClOrdID: "A4", OrdStatus: "NEW" })],
      [...send("NewOrderSingle", { ...ORDER_CELLS, ClOrdID: "A5", Side: "?" }, "sendDirty"), missed({ ClOrdID: "A5" })],
      [
        ...send("OrderCancelRequest", { ClOrdID: "C6", OrigClOrdID: "A6", Symbol: "ACME", Side, TransactTime }),
        missed({ ClOrdID: "C6", OrdStatus: "CANCELED" }),
      ],
      [...send("OrderStatusRequest", { ClOrdID: "A7", Symbol: "ACME", Side }), missed({ ClOrdID: "A7" })],
      [...order("A8"), receive("ExecutionReport", { ClOrdID: "A8" }), missed({ ClOrdID: "A8", ...FILLED })],
      [
        ...order("A9", { Symbol: "CROSS" }),
        receive("ExecutionReport", { ClOrdID: "A9" }),
        ...order("S9", { Symbol: "CROSS", Side: "SELL", OrdType: "MARKET" }, "seller"),
        missed({ ClOrdID: "A9", ...FILLED }),
      ],
    ]);
    expect(said).toMatchInlineSnapshot(`
      [
        "differs: The ExecutionReport came, but Price is 10 instead of 10.5.",
        "early: A matching ExecutionReport came before the checkpoint "here".",
        "elsewhere: A matching ExecutionReport came on "seller", not on "client".",
        "rejected: The NewOrderSingle of row 22 was rejected by ExecutionReport: "OrderQty must be positive".",
        "rejected: The NewOrderSingle of row 28 was rejected by Reject: "Value is incorrect (out of range) for this tag", tag 54 (Side), SessionRejectReason 5 (VALUE_IS_INCORRECT).",
        "rejected: The OrderCancelRequest of row 34 was rejected by OrderCancelReject: "Unknown order", CxlRejReason 1 (UNKNOWN_ORDER).",
        "rejected: The OrderStatusRequest of row 40 was rejected by BusinessMessageReject: "Unsupported Message Type", BusinessRejectReason 3 (UNSUPPORTED_MESSAGE_TYPE).",
        "missing: No further ExecutionReport with ClOrdID A8 came on "client" within 1 ms. In the last one, which an earlier row matched, OrdStatus is 0 (NEW) instead of 2 (FILLED) and ExecType is 0 (NEW) instead of F (TRADE).",
        "missing: No further ExecutionReport with ClOrdID A9 came on "client" within 1 ms. In the last one, which an earlier row matched, OrdStatus is 0 (NEW) instead of 2 (FILLED) and ExecType is 0 (NEW) instead of F (TRADE). Another request, the NewOrderSingle of row 57 on "seller", was rejected by ExecutionReport: "Only limit orders with a Price are supported".",
      ]
    `);
    expect(messages.find(({ id }) => id === causes[4].messageId).name).toBe("Reject");
    expect(problems.filter(({ message }) => message.includes("cause"))).toEqual([]);
  });
});

describe("a neighbouring order", () => {
  const ignoringB = (id, tag) => (id.startsWith("B") ? [] : report(id, { 44: tag(44) }));

  it("is not blamed when the meant report never came", async () => {
    const { said, causes, diagnoses } = await against(ignoringB, [
      [sendOrder("A1"), ...order("B1"), missed({ ClOrdID: "B1", OrdStatus: "NEW", Price: "10" })],
      [sendOrder("A2"), ...order("B2", { Price: "11" }), missed({ OrdStatus: "NEW", Price: "11" })],
      [...order("B3"), missed({ ClOrdID: "B3" })],
    ]);
    expect(said).toMatchInlineSnapshot(`
      [
        "missing: No ExecutionReport with ClOrdID B1 came on "client" within 1 ms. The one that came has ClOrdID A1.",
        "missing: No ExecutionReport came on "client" within 1 ms. The one that came answers another request.",
        "missing: No ExecutionReport with ClOrdID B3 came on "client" within 1 ms.",
      ]
    `);
    expect(causes.map(({ messageId }) => messageId)).toEqual([undefined, undefined, undefined]);
    expect(diagnoses[0].candidates).toMatchObject([{ cause: { kind: "unrelated" } }]);
  });

  it("does not lend its rejection, by id or by RefSeqNum", async () => {
    const answers = { R: (id) => report(id, { 39: 8, 150: 8, 58: "No" }), S: (_, tag) => `35=3|45=${tag(34)}|373=5|` };
    const { causes } = await against(
      (id, tag) => answers[id[0]]?.(id, tag),
      ["R1", "S2"].map((id) => [sendOrder(id), ...order(`B${id}`), missed({ ClOrdID: `B${id}`, OrdStatus: "NEW" })]),
    );
    expect(causes.map(({ kind }) => kind)).toEqual(["missing", "missing"]);
  });

  it("loses to the row's own report, though that differs in more fields and a flood follows it", async () => {
    const flood = Array.from({ length: 2500 }, (_, at) => report(`N${at}`, { 44: 11, 151: 5 }));
    const { said } = await against(
      (id) => [report(id), ...flood],
      [[...order("A1"), missed({ ClOrdID: "A1", Price: "11", LeavesQty: "5" })]],
    );
    expect(said).toEqual([
      "differs: The ExecutionReport came, but Price is 10 instead of 11 and LeavesQty is 100 instead of 5.",
    ]);
  });
});

it("blames a fill at a wrong price, and not the acknowledgement that differs in as many fields", async () => {
  const { said, events } = await against(
    (id) => [report(id), report(id, { 39: 2, 150: "F", 31: 11, 6: 11 })],
    [
      [...order("A1"), missed({ ClOrdID: "A1", OrdStatus: "FILLED", LastPx: "10", AvgPx: "x <= 10" })],
      [
        ...order("A2"),
        missed({ ClOrdID: "A2", OrdStatus: "REJECTED", "#outcome": "end:rejected" }),
        missed({ ClOrdID: "A2", OrdStatus: "FILLED", LastPx: "10", "#outcome": "end:filled" }),
      ],
    ],
  );
  expect(said).toEqual([
    "differs: The ExecutionReport came, but LastPx is 11 instead of 10 and AvgPx is 11 (fails x <= 10).",
    "differs: The ExecutionReport came, but LastPx is 11 instead of 10.",
  ]);
  const [{ action }] = events.filter(({ action }) => action?.diagnosis);
  expect(describeAction(action).join("\n")).toMatch(/Likeliest message.*\n.*\n +LastPx +10 +11\n +AvgPx/);
  expect(action.reason).toContain("The nearest differs");
  expect(describeAction(action).join("\n")).not.toContain("The nearest differs");
});

it("words a difference by the right value, whatever known bugs its cell has", async () => {
  const cells = {
    Price: '#{Expected(12).Bug("low", 11)}',
    LeavesQty: '#{Expected(true).Bug("high", "known").Actual(x == 9 ? "known" : (x < 5))}',
    Symbol: "#1",
  };
  const { said, causes } = await against(
    (id) => report(id),
    [
      [...order("A1"), missed({ ClOrdID: "A1", ...cells })],
      [...order("A2"), missed({ ClOrdID: "A2", OrdStatus: '#{Expected("2").Bug("part", "1")}' })],
    ],
  );
  for (const words of ["Price is 10 instead of 12", "LeavesQty is 100 (fails x < 5)", "Symbol is ACME instead of #1"])
    expect(said[0]).toContain(words);
  expect(causes[1].signature).toContain("OrdStatus: NEW instead of FILLED.");
});

it("tells what else the row's order was answered with", async () => {
  const answers = {
    other: (id) => report(id, { 39: 4, 150: 4 }),
    broken: (id) => report(id, { 37: undefined }),
    worded: (id) => report(id, { 39: 8, 150: 8, 58: "Closed" }),
    conditions: (id) => report(id, { 58: "Hello" }),
  };
  const { said } = await against(
    (id) => answers[id](id),
    [
      [...order("other"), missed({ ClOrdID: "other" }, "OrderCancelReject")],
      [...order("broken"), missed({ ClOrdID: "broken" })],
      [...order("worded"), missed({ ClOrdID: "worded", OrdStatus: "REJECTED", Text: "Halted" })],
      [...order("conditions"), missed({ Price: "x > 11", Text: "#", LastPx: "*" })],
    ],
  );
  expect(said).toMatchInlineSnapshot(`
    [
      "missing: No OrderCancelReject came on "client": ExecutionReport came instead.",
      "refused: "client" refused the ExecutionReport when it came: Required tag missing: OrderID(37) in ExecutionReport.",
      "differs: The ExecutionReport came, but Text is Closed instead of Halted.",
      "differs: The ExecutionReport came, but Price is 10 (fails x > 11), Text is Hello where none was expected and LastPx is absent.",
    ]
  `);
});

it("takes a lost connection for one problem, from the receive that it cost to the sends after it", async () => {
  const venue = await scriptedVenue(() => void venue.drop());
  const { said, cases } = await runCases(
    [venue.service],
    [[sendOrder("A1"), missed({ ClOrdID: "A1", "#timeout": "300" })], [sendOrder("A2")], [row("CheckConnect")]],
  );
  expect(said[0]).toMatch(
    /^disconnected: No ExecutionReport came, and "client" was not connected: .*(closed|lost|reset)/,
  );
  expect(groupFailures(cases)).toMatchObject([{ signature: 'The connection of "client" was down.', cases }]);
});

it("blames a connection that went after the acknowledgement, or that came back", async () => {
  const services = await clientAndServer();
  const acknowledged = (id) => [...order(id), row("disconnectService", { "#timeout": "8000" })];
  const back = row("connectService", { "#timeout": "8000" });
  const { said } = await runCases(services, [
    [...acknowledged("A1"), missed({ ClOrdID: "A1", ...FILLED })],
    [back, ...acknowledged("A2"), missed({ ClOrdID: "A2", Price: "11" })],
    [
      back,
      ...order("A3"),
      receive("ExecutionReport", { ClOrdID: "A3" }),
      row("disconnectService"),
      back,
      missed({ ClOrdID: "A3", ...FILLED }),
    ],
  ]);
  expect(said[0]).toMatch(/^disconnected: No ExecutionReport came, and "client" was not connected/);
  expect(said[1]).toMatch(/^differs: .*Price is 10 instead of 11\. "client" then lost its connection\.$/);
  expect(said[2]).toMatch(/^disconnected: No ExecutionReport came, and "client" lost its connection meanwhile: /);
});

it("explains a server's receive, and a WaitMessage, which reads no admin messages", async () => {
  const waits = (cells) => row("WaitMessage", { "#timeout": "1", ...cells });
  const { said } = await runCases(await clientAndServer(), [
    [...order("A1"), missed({ ClOrdID: "A1", OrderQty: "5" }, "NewOrderSingle", "server")],
    [...order("A2"), waits({ ClOrdID: "A2", Price: "11" })],
    [...settled(), ...settled().slice(0, 1), ...settled(), waits({ TestReqID: "*" })],
  ]);
  expect(said).toEqual([
    "differs: The NewOrderSingle came, but OrderQtyData.OrderQty is 100 instead of 5.",
    "differs: The ExecutionReport came, but Price is 10 instead of 11.",
    'missing: No message came on "client" within 1 ms.',
  ]);
});

it("reads many failures as their few problems", async () => {
  const faults = {
    price: (id, tag) => report(id, { 44: Number(tag(44)) + 1 }),
    leaves: (id, tag) => report(id, { 44: tag(44), 151: tag(44) }),
    symbol: (id, tag) => report(id, { 39: 8, 150: 8, 103: 1, 58: `Unknown symbol ${tag(55)} in ${id}` }),
    limit: (id, tag) => report(id, { 39: 8, 150: 8, 58: `Price ${tag(44)} is over the limit at ${tag(52)}` }),
    silence: () => [],
  };
  const kinds = Object.keys(faults);
  const { cases } = await against(
    (id, tag) => faults[id.split("-")[0]](id, tag),
    Array.from({ length: 15 }, (_, at) => {
      const [ClOrdID, Price] = [`${kinds[at % 5]}-${at}`, `${20 + at}.5`];
      const sent = { Price, Symbol: ["VOD", "BARC", "EUR/USD"][at % 3] };
      return [...order(ClOrdID, sent), missed({ ClOrdID, Price, OrdStatus: "NEW", LeavesQty: "100" })];
    }),
  );
  expect(groupFailures(cases).map(({ signature, cases }) => `${cases.length} ${signature}`)).toMatchInlineSnapshot(`
    [
      "3 ExecutionReport on "client" differs in Price.",
      "3 ExecutionReport on "client" differs in LeavesQty.",
      "3 NewOrderSingle was rejected by ExecutionReport: "Unknown symbol … in …", OrdRejReason 1 (UNKNOWN_SYMBOL).",
      "3 NewOrderSingle was rejected by ExecutionReport: "Price … is over the limit at …".",
      "3 No ExecutionReport came on "client".",
    ]
  `);
});

it("gives other failures a cause to group by", async () => {
  const count = (expected) => row("count", { "#message_type": "ExecutionReport", "#messages_count": expected });
  const alternative = (name, cells) => missed({ "#outcome": `end:${name}`, ...cells });
  const { causes } = await against(
    (id) => report(id, id === "A5" ? { 39: 8, 150: 8, 58: "Closed" } : {}),
    [
      [...order("A1"), count("2")],
      [...order("A2"), count("7")],
      [count("1")],
      [sendOrder("A3", { "#reference": "o" }), sendOrder("A4", { OrderQty: "100 / (${o.OrderQty} - 100)" })],
      [...order("A5"), alternative("a", { ClOrdID: "Z" }), alternative("b", { ClOrdID: "A5", ...FILLED })],
    ],
  );
  expect(causes.map(({ kind, signature }) => `${kind}: ${signature}`)).toMatchInlineSnapshot(`
    [
      "count: count ExecutionReport on "client": Counted another number than expected.",
      "count: count ExecutionReport on "client": Counted another number than expected.",
      "count: count ExecutionReport on "client": Counted none.",
      "cell: OrderQty: Division by zero.",
      "rejected: NewOrderSingle was rejected by ExecutionReport: "Closed".",
    ]
  `);
});

it("keeps a quoted password out of every sentence, feature, comparison and known-bug cell", async () => {
  const Text = "Wrong password hunter-two";
  const retrieve = (cells) => row("retrieve", { "#message_type": "Reject", "#timeout": "20000", ...cells });
  const { events, said } = await against(
    (id, tag) => (id === "B" ? report(id, { 39: 8, 150: 8, 58: Text }) : `35=3|45=${tag(34)}|58=${Text}|`),
    [
      [...order("A1"), missed({ ClOrdID: "A1" })],
      [...order("A2"), missed({ Text: "Other" }, "Reject")],
      [...order("B"), missed({ ClOrdID: "B", OrdStatus: "NEW" })],
      [...order("A3"), receive("Reject", { Text: "Regexp[Wrong password h.*o]" }), retrieve({ Text: "*" })],
      [...order("A4"), missed({ "#action": "count", "#messages_count": "1", Text: "*" }, "Reject")],
      [retrieve({ Text: "Other" })],
    ],
    { password: "hunter-two" },
  );
  expect(said[0]).toContain("Wrong password ********");
  expect(said[1]).toContain("Text differs");
  expect(said[2]).toContain('rejected by ExecutionReport: "Wrong password ********"');
  expect(said.slice(3)).toEqual([undefined, undefined, expect.stringContaining("The nearest differs in Text")]);
  expect(JSON.stringify(events)).not.toContain("hunter");
});

it("blames the message that a workspace's marks point to", async () => {
  const run = async (rankingModel) => {
    const venue = await scriptedVenue((id) => [report(id, { 44: 9 }), report(id, { 151: 1, 14: 1 })]);
    const rows = [...order("A1"), missed({ ClOrdID: "A1", Price: "10", LeavesQty: "100", CumQty: "0" })];
    return runCases([venue.service], [rows], { rankingModel });
  };
  const before = await run(undefined);
  expect(before.said[0]).toContain("Price is 9");
  const mark = { candidates: before.diagnoses[0].candidates.map(({ features }) => features), chosen: 1 };
  expect((await run(train(Array(20).fill(mark)))).said[0]).toContain("LeavesQty is 1");
});

it("makes a fault of its own a warning, and leaves the verdict and the reason", async () => {
  const venue = await scriptedVenue((id) => report(id));
  const { cases, problems, failed } = await runCases(
    [venue.service],
    [[...order("A1"), missed({ ClOrdID: "A1", Price: "11" })], order("A2")],
    { rankingModel: { weights: null } },
  );
  expect([failed, cases[0].failure.cause.kind]).toEqual([1, "differs"]);
  expect(cases[0].failure.reason).toContain("The nearest differs in Price.");
  expect(problems).toContainEqual({ severity: "warning", message: expect.stringContaining("could not be worked out") });
});
