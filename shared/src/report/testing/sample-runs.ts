export const SAMPLE_HEADER = {
  plannedCases: 3,
  services: [
    { name: "buyer", type: "FIX_Client" },
    { name: "seller", type: "FIX_Client" },
  ],
  labels: { FIX_4_4: { Side: { 1: "BUY", 2: "SELL" }, PartyRole: { 1: "EXECUTING_FIRM", 3: "CLIENT_ID" } } },
};

const same = (name, value) => ({ name, status: "PASSED", expected: value, actual: value });
const unchecked = (name, actual) => ({ name, status: "NA", actual });
const differing = (name, expected, actual) => ({ name, status: "FAILED", expected, actual });
const failedGroup = (name, children, more = {}) => ({ name, status: "FAILED", children, ...more });

export function sendOrder(run, ClOrdID, service = "buyer") {
  const fields = { ClOrdID, Symbol: "ACME", Side: service === "buyer" ? "1" : "2", OrderQty: "100", Price: "10.25" };
  const { id } = run.message("sent", "NewOrderSingle", fields, { service });
  run.action("send", { service, messageType: "NewOrderSingle", parameters: fields, messageId: id });
}

export function receiveReport(run, ClOrdID, service = "buyer", more = {}) {
  const fields = { ClOrdID, OrderID: `O${run.nextId}`, ExecType: "0", Symbol: "ACME", LeavesQty: "100", CumQty: "0" };
  const { id } = run.message("received", "ExecutionReport", fields, { service });
  const verifications = [
    { messageId: id, status: "PASSED", fields: [same("ClOrdID", ClOrdID), same("ExecType", "0")] },
  ];
  const parameters = { ClOrdID, ExecType: "0" };
  run.action("receive", { service, messageType: "ExecutionReport", parameters, messageId: id, verifications, ...more });
}

/** A receive with two similar messages; the nearest differs in a price and inside a group. */
export function failReceive(run, ClOrdID) {
  const NoPartyIDs = [{ PartyID: "FIRM", PartyRole: "1" }];
  const fields = { ClOrdID, Side: "1", LastPx: "10.26", Text: "Filled at €10.26", NoPartyIDs };
  const nearest = run.message("received", "ExecutionReport", fields);
  const other = run.message("received", "ExecutionReport", { ClOrdID: "OTHER", Side: "2" });
  const entry = failedGroup("[0]", [same("PartyID", "FIRM"), differing("PartyRole", "3", "1")]);
  const bugCell = { row: 32, before: "#{Expected(10.25).Bug(", after: ", 10.26)}" };
  const compared = [
    same("ClOrdID", ClOrdID),
    same("Side", "1"),
    { ...differing("LastPx", "10.25", "10.26"), bugCell },
    failedGroup("NoPartyIDs", [entry], { expected: "1 entry", actual: "1 entry" }),
    unchecked("Text", fields.Text),
  ];
  return run.action("receive", {
    status: "FAILED",
    service: "buyer",
    messageType: "ExecutionReport",
    timeout: 500,
    reason: "No ExecutionReport matched within 500 ms",
    parameters: { ClOrdID, Side: "1", LastPx: "10.25", NoPartyIDs: [{ PartyID: "FIRM", PartyRole: "3" }] },
    verifications: [
      { messageId: nearest.id, status: "FAILED", fields: compared },
      {
        messageId: other.id,
        status: "FAILED",
        fields: [differing("ClOrdID", ClOrdID, "OTHER"), differing("Side", "1", "2"), differing("LastPx", "10.25")],
      },
    ],
    moreSimilar: 3,
  });
}

/** A case of each verdict. */
export function playSample(run) {
  run.serviceEvent("Logged on to 127.0.0.1:9878", { type: "LOGGEDIN" });
  run.message("sent", "Logon", { HeartBtInt: "30" }, { admin: true });
  run.message("received", "Logon", { HeartBtInt: "30" }, { admin: true });

  run.startCase("accepted", { description: "Both orders are accepted" });
  sendOrder(run, "B1");
  receiveReport(run, "B1");
  sendOrder(run, "S1", "seller");
  receiveReport(run, "S1", "seller");
  run.finishCase();

  run.startCase("bug", { description: "The venue forgets the account" });
  sendOrder(run, "B2");
  const bugs = [{ subject: "Account is not echoed", categories: ["Reports"], reproduced: true }];
  receiveReport(run, "B2", "buyer", { status: "CONDITIONALLY_PASSED", bugs });
  run.finishCase();

  run.startCase("price", { description: "The fill is at the limit", tags: ["smoke"] });
  sendOrder(run, "B3");
  failReceive(run, "B3");
  run.finishCase();
}
