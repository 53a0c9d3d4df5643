import { expect, it } from "vitest";
import { dictionariesOf } from "../../protocols/http/testing/dictionaries.ts";
import { httpServer } from "../../protocols/http/testing/servers.ts";
import { exampleScene } from "../../transport/testing/examples.ts";
import { rowOn, serviceConfig } from "../../transport/testing/matrix.ts";
import { missed, runCases } from "./testing/venue.ts";

const send = (service, type, cells) => rowOn(service, "send", { "#message_type": type, ...cells });
/** For a message sent last, so that those before it have come too. */
const arrived = (service, type, cells) => missed({ "#timeout": "8000", ...cells }, type, service);

it("finds an OUCH rejection by UserRefNum, and not another order's", async () => {
  const { services, dictionaries } = await exampleScene("soup");
  const order = { Side: "Buy", Quantity: "1", Symbol: "IVOO", Price: "1" };
  const rejects = (number, awaited) => [
    send("trader", "EnterOrder", { ...order, UserRefNum: number, ClOrdID: `O${number}` }),
    send("gateway", "Rejected", { UserRefNum: number, Reason: "23", ClOrdID: `O${number}` }),
    send("gateway", "CancelPending", { UserRefNum: 99 }),
    arrived("trader", "CancelPending"),
    missed({ UserRefNum: awaited }, "OrderAccepted", "trader"),
  ];
  const { said } = await runCases(services, [rejects(1, 1), rejects(2, 3)], { dictionaries });
  expect(said[0]).toBe("rejected: The EnterOrder of row 3 was rejected by Rejected: Reason 23.");
  expect(said[1]).toMatch(/^missing: No OrderAccepted with UserRefNum 3 came on "trader"/);
});

it("finds an NTG rejection by its state, and hedges on a Reject that names no order", async () => {
  const { services, dictionaries } = await exampleScene("ntg");
  const execution = {
    OrderID: "1",
    ExecutedQty: "0",
    ExecutedPrice: "0",
    LeavesQty: "0",
    TransactTime: "#{TransactTime()}",
  };
  const answers = (ClientOrderID, type, cells) => [
    send("trader", "NewOrder", { ClientOrderID, Symbol: "ACME", Side: "Buy", OrderQty: "1", LimitPrice: "1" }),
    send("gateway", type, cells),
    send("gateway", "ExecutionReport", { ...execution, ClientOrderID: "last", ExecType: "Trade" }),
    arrived("trader", "ExecutionReport", { ClientOrderID: "last" }),
    missed({ ClientOrderID, ExecType: "Trade" }, "ExecutionReport", "trader"),
  ];
  const { said } = await runCases(
    services,
    [
      answers("N1", "ExecutionReport", { ...execution, ClientOrderID: "N1", ExecType: "Rejected" }),
      answers("N2", "Reject", { RejectCode: "9900", RejectReason: "Too fast" }),
    ],
    { dictionaries },
  );
  expect(said).toEqual([
    "rejected: The NewOrder of row 3 was rejected by ExecutionReport, with no reason given.",
    'rejected: The NewOrder of row 10 was probably rejected by Reject: "Too fast", RejectCode 9900.',
  ]);
});

it("takes an HTTP error for a rejection", async () => {
  const dictionaries = dictionariesOf({
    Place: { $: { Method: "POST", Response: "Order" }, price: "BigDecimal" },
    Order: { price: "BigDecimal" },
    Denial: { $: { ErrorCode: 422 }, reason: "String" },
  });
  const { URI } = await httpServer(({ body }) => (body.includes("7") ? [422, '{"reason": "Off tick"}'] : [200, body]));
  const rows = [
    send("web", "Place", { price: "7" }),
    rowOn("web", "disconnectService"),
    missed({ price: "7" }, "Order", "web"),
  ];
  const { said } = await runCases([serviceConfig("web", "HTTP-Client", { dictionaryName: "WEB", URI })], [rows], {
    dictionaries,
  });
  expect(said).toEqual([
    'rejected: The Place of row 3 was rejected by Denial: "Off tick", HTTP 422 Unprocessable Entity.',
  ]);
});
