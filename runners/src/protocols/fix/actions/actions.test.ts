import { expect, it } from "vitest";
import { clientAndServer, receive, row, runRows, sendOrder } from "../testing/matrix.ts";
import { frame, ORDER, pipes, withHeader } from "../testing/wire.ts";

const run = async (rows, ...settings) => runRows(await clientAndServer(...settings), rows);
const failuresOf = async (rows, ...settings) => (await run(rows, ...settings)).failures;
const counted = (action, count, cells = {}) => row(action, { "#timeout": "1", "#messages_count": count, ...cells });
const TRADED = [
  { "#reference": "p1", PartyID: "P", PartyRole: "1" },
  { "#reference": "p2", PartyID: "Q", PartyRole: "3" },
  sendOrder("A", { Price: "10.50", NoPartyIDs: "[p1,p2]" }),
  sendOrder("B"),
  receive("ExecutionReport", { ClOrdID: "B" }),
];

it("a matrix sees and sets sequence numbers on both sides", async () => {
  const { actions, failures } = await run([
    row("FIX_GetSeqNums", { "#reference": "before" }),
    row("FIX_SetSeqNums", { NextSenderSeqNum: "${before.NextSenderSeqNum} + 8" }),
    sendOrder("A"),
    receive("ResendRequest", { BeginSeqNo: "2" }),
    receive("ExecutionReport", { ClOrdID: "A" }),
    row("FIX_GetSeqNums", { TargetCompID: "CLIENT" }, "server"),
    row("FIX_SetSeqNums", { NextTargetSeqNum: "50" }, "server"),
    sendOrder("B"),
    receive("Logout", { Text: "MsgSeqNum too low, expecting 50 but received 11" }),
    row("FIX_SetSeqNums", { NextSenderSeqNum: "0" }),
    row("FIX_GetSeqNums", { TargetCompID: "OTHER" }),
  ]);
  expect(actions[0].result).toEqual({ NextSenderSeqNum: "2", NextTargetSeqNum: "2" });
  expect(actions[5].result).toEqual({ NextSenderSeqNum: "4", NextTargetSeqNum: "11" });
  expect(failures).toEqual([expect.stringContaining("is not a sequence number"), "client has no session with OTHER."]);
});

it("SendRawMessage sends its text, and takes the number that it bears", async () => {
  const RawMessage = pipes(frame(withHeader(`35=D|34=2|11=RAW|${ORDER}`, "CLIENT", "VENUE")));
  const rows = [
    row("SendRawMessage", { RawMessage }),
    row("SendRawMessage", { RawMessage: "noise" }),
    sendOrder("A"),
    receive("ExecutionReport", { ClOrdID: "RAW" }),
    receive("ExecutionReport", { ClOrdID: "A" }),
  ];
  const { failures, messages } = await run(rows);
  expect(failures).toEqual([]);
  expect(messages.filter(({ rejected }) => rejected).map(({ raw }) => raw)).toEqual(["noise"]);
});

it("counts pass on the right number only", async () => {
  const cases = [
    ["FIX_CountApplicationTotal", 2, {}],
    ["FIX_CountAdminTotal", 1, {}],
    ["CountMessages", 2, { MsgType: "8", Side: "BUY" }],
    ["CountMessages", 1, { Price: "10.5", PartyID: "Q" }],
    ["CountMessages", 1, { Price: "x > 10" }],
    ["CountMessages", 0, { ClOrdID: "A", Side: "2" }],
    ["CountMessagesWithoutBeginString", 1, { 11: "B" }],
  ];
  const heartbeat = [row("send", { "#message_type": "TestRequest", TestReqID: "x" }), receive("Heartbeat")];
  const rows = cases.flatMap(([action, count, cells]) => [
    counted(action, count, cells),
    counted(action, count + 1, cells),
  ]);
  const { actions } = await run([...TRADED, ...heartbeat, ...rows]);
  expect(actions.slice(-rows.length).map(({ status }) => status)).toEqual(cases.flatMap(() => ["PASSED", "FAILED"]));
});

it("FIX_WaitMessageWithTags needs every tag, and a group's in one entry", async () => {
  const cases = [
    [{ WaitingTags: "35=8;11=A" }, "PASSED"],
    [{ WaitingTags: "11=A;44=10.5" }, "FAILED"],
    [{ WaitingTags: "11=A;44=10.5", RealTags: "44" }, "PASSED"],
    [{ WaitingGroup: "453;448;448=Q;452=3" }, "PASSED"],
    [{ WaitingGroup: "453;448;448=Q;452=1" }, "FAILED"],
    [{ WaitingGroup: "453;448=Z;452=1" }, "FAILED"],
    [{ WaitingTags: "11" }, "FAILED"],
    [{}, "FAILED"],
  ];
  const { actions } = await run([
    ...TRADED,
    ...cases.map(([cells]) => row("FIX_WaitMessageWithTags", { "#timeout": "1", ...cells })),
  ]);
  expect(actions.slice(-cases.length).map(({ status }) => status)).toEqual(cases.map(([, status]) => status));
});

it("retrieveMessages shows messages again", async () => {
  const rows = [
    ...TRADED,
    row("CleanMessages"),
    row("retrieveMessages", { begin: "3", end: "3" }),
    counted("CountMessages", 1),
    counted("CountMessages", 1, { ClOrdID: "B" }),
  ];
  expect(await failuresOf(rows)).toEqual([]);
});

it("FIX_Disconnect drops the line without a Logout, and connectService brings it back", async () => {
  const { failures, messages } = await run([
    row("FIX_Disconnect"),
    sendOrder("A"),
    row("connectService", { "#timeout": "8000" }),
    ...TRADED,
  ]);
  expect(failures).toEqual([expect.stringContaining("not logged on. Disconnected without a Logout.")]);
  expect(messages.map(({ name }) => name)).not.toContain("Logout");
});

it("differences pass under Delta, and fail at it", async () => {
  const pattern = "yyyyMMdd-HH:mm:ss";
  const times = { DateField: "20250131-09:30:00.250", DateString: "20250131-09:30:00", DateStringFormat: pattern };
  const texts = {
    DeltaMessageMinuend: "20250131-09:30:01",
    DeltaMessageMinuendFormat: pattern,
    DeltaMessageSubstracter: "31/01/2025 09:30",
    DeltaMessageSubstracterFormat: "dd/MM/yyyy HH:mm",
  };
  const rows = [
    ["FIX_DeltaField", { DeltaMessageMinuend: "12.3", DeltaMessageSubtracter: "10.3" }, 2],
    ["FIX_DateDeltaField", texts, 1000],
    ["FIX_DateFieldMinusDateString", times, 250],
    ["FIX_DateStringMinusDateField", times, -250],
  ].flatMap(([action, cells, delta]) => [delta + 1, delta].map((Delta) => ({ "#action": action, ...cells, Delta })));
  expect(await failuresOf(rows)).toEqual(
    ["2.0", "1000", "250", "-250"].map((difference) => expect.stringContaining(`The difference is ${difference},`)),
  );
});

it("times between messages and fields are measured", async () => {
  const latency = (LatencyMin) => ({
    "#action": "FIX_CheckLatency",
    StartRef: "o",
    EndRef: "r",
    LatencyMin,
    LatencyMax: "99000",
  });
  const { actions, failures } = await run([
    sendOrder("A", { "#reference": "o" }),
    receive("ExecutionReport", { "#reference": "r" }),
    latency("0"),
    latency("98000"),
    { "#action": "DiffBetweenDateFieldsInSec", startDate: "${o.TransactTime}", endDate: "20250131-09:31:01.900" },
  ]);
  expect(failures).toEqual([expect.stringMatching(/The latency is \d+ ms, which is not from 98000 to 99000/)]);
  expect(actions.at(-1).result).toBe("61");
});
