import { describe, expect, it } from "vitest";
import { clientAndServer, ORDER_CELLS, receive, row, runRows, sendOrder } from "./testing/matrix.ts";
import { checksum, pipes, soh, TIME } from "./testing/wire.ts";

const EXCLUDE = "#{ExcludeField()}";
const dirty = (cells, type = "NewOrderSingle", service = "client") =>
  row("sendDirty", { "#message_type": type, ...cells }, service);
const part = (reference, cells) => ({ "#reference": reference, ...cells });

/** The bytes of the last row, with a BodyLength and a CheckSum that are right shown as L and C. */
async function wireOf(...rows) {
  const { actions, messages, failures } = await runRows(await clientAndServer({ senderSubID: "DESK" }), rows);
  expect(failures).toEqual([]);
  const raw = pipes(messages.find(({ id }) => id === actions.at(-1).messageId).raw);
  const length = raw.replace(/(?<=^|\|)(?:8|9|10)=[^|]*\|/g, "").length;
  return raw
    .replace(`|10=${checksum(soh(raw.slice(0, -7)))}|`, "|10=C|")
    .replace(`|9=${length}|`, "|9=L|")
    .replace(/\|52=\d{8}-[\d:]{8}\.\d{3}\|/, "|52=T|");
}

const HEAD = "8=FIX.4.4|9=L|35=D|49=CLIENT|56=VENUE|34=2|52=T|";
const PARTIES = [part("p1", { PartyID: "A", PartyRole: "1" }), part("p2", { PartyID: "B" })];

describe("the body", () => {
  it.each([
    [
      "literals stay text, in dictionary order",
      { Price: "1e3x", Side: "SELL", OrderQty: "010", ClOrdID: "A" },
      "11=A|54=2|38=010|44=1e3x|",
    ],
    [
      "tag numbers and foreign fields follow, sorted as text",
      { 9999: "x", 10001: "y", LastPx: "1", 11: "A" },
      "11=A|10001=y|31=1|9999=x|",
    ],
    ["a list repeats the tag", { Side: "[1,2]" }, "54=1|54=2|"],
    [
      "FieldOrder",
      {
        FieldOrder: "[54,Price,Instrument,54]",
        Side: "[1,2]",
        Price: "9",
        Symbol: "S",
        Account: "a",
        100: "X",
        ClOrdID: "A",
      },
      "54=1|44=9|55=S|54=2|1=a|100=X|11=A|",
    ],
    ["DuplicateTag", { Text: "a", DuplicateTag: "58=x;44=2" }, "44=2|58=a|58=x|"],
    ["DoubleTag", { Text: "a", DoubleTag: "58=x" }, "58=a|58=x|"],
    ["a data field gets its length", { EncodedText: "abc" }, "354=3|355=abc|"],
    ["or a wrong one", { EncodedText: "abc", EncodedTextLen: "9" }, "354=9|355=abc|"],
    ["or none", { EncodedText: "abc", EncodedTextLen: EXCLUDE }, "355=abc|"],
    [
      "computed values are spelt as FIX",
      { TransactTime: '#{toDateTime("2025-01-31 09:30:00")}', LocateReqd: '#{toString("a")} == "a"' },
      `114=Y|60=${TIME}|`,
    ],
    ["an empty value", { Text: '#{toString("")}' }, "58=|"],
  ])("%s", async (_, cells, body) => {
    expect(await wireOf(dirty(cells))).toBe(`${HEAD}${body}10=C|`);
  });
});

describe("groups", () => {
  const groups = { NoPartyIDs: "[p1,p2]" };
  it.each([
    ["are counted", [...PARTIES, dirty(groups)], "453=2|448=A|452=1|448=B|"],
    ["within their component", [...PARTIES, part("c", groups), dirty({ Parties: "[c]" })], "453=2|448=A|452=1|448=B|"],
    [
      "take GroupCounters",
      [...PARTIES, part("n", { NoPartyIDs: "5" }), dirty({ ...groups, GroupCounters: "[n]" })],
      "453=5|448=A|452=1|448=B|",
    ],
    [
      "can lose their counter",
      [...PARTIES, part("n", { NoPartyIDs: EXCLUDE }), dirty({ ...groups, GroupCounters: "[n]" })],
      "448=A|452=1|448=B|",
    ],
    ["can be a counter alone", [dirty({ 453: "3" })], "453=3|"],
    [
      "take GroupDelimiter",
      [{ ...PARTIES[0], GroupDelimiter: "PartyRole" }, dirty({ NoPartyIDs: "[p1]" })],
      "453=1|452=1|448=A|",
    ],
    [
      "take FieldOrder over it",
      [{ ...PARTIES[0], 7000: "x", GroupDelimiter: "PartyRole", FieldOrder: "[7000]" }, dirty({ NoPartyIDs: "[p1]" })],
      "453=1|7000=x|448=A|452=1|",
    ],
  ])("%s", async (_, rows, body) => {
    expect(await wireOf(...rows)).toBe(`${HEAD}${body}10=C|`);
  });
});

describe("the header and the trailer", () => {
  it.each([
    [
      "a header row",
      [part("h", { MsgSeqNum: "x", BeginString: "FIX.9" }), dirty({ header: "[h]" })],
      "8=FIX.9|9=L|35=D|49=CLIENT|56=VENUE|34=x|52=T|10=C|",
    ],
    ["a trailer row", [part("t", { CheckSum: "1" }), dirty({ trailer: "[t]" })], `${HEAD}10=1|`],
    [
      "flat columns",
      [dirty({ SenderCompID: "X", PossDupFlag: "Y", ClOrdID: "A" })],
      "8=FIX.4.4|9=L|35=D|49=X|56=VENUE|34=2|43=Y|52=T|11=A|10=C|",
    ],
    [
      "Dirty columns",
      [dirty({ DirtyBodyLength: "5", DirtyMsgType: "ZZ", DirtyMsgSeqNum: "0", DirtyCheckSum: "999" })],
      "8=FIX.4.4|9=5|35=ZZ|49=CLIENT|56=VENUE|34=0|52=T|10=999|",
    ],
    [
      "ExcludeField",
      [dirty({ BodyLength: EXCLUDE, MsgSeqNum: EXCLUDE, CheckSum: EXCLUDE })],
      "8=FIX.4.4|35=D|49=CLIENT|56=VENUE|52=T|",
    ],
    [
      "FieldOrder",
      [part("h", { FieldOrder: "[8,9,34,35]" }), dirty({ header: "[h]" })],
      "8=FIX.4.4|9=L|34=2|35=D|49=CLIENT|52=T|56=VENUE|10=C|",
    ],
  ])("take %s", async (_, rows, wire) => {
    expect(await wireOf(...rows)).toBe(wire);
  });
});

describe("in a session", () => {
  const failuresOf = async (rows, ...settings) => (await runRows(await clientAndServer(...settings), rows)).failures;

  it("draws a Reject that names the row's own number", async () => {
    const rows = [
      dirty({ "#reference": "bad", ...ORDER_CELLS, ClOrdID: "A", Side: "Z" }),
      receive("Reject", { RefSeqNum: "${bad.header.MsgSeqNum}", RefTagID: "54", SessionRejectReason: "5" }),
    ];
    expect(await failuresOf(rows)).toEqual([]);
  });

  it("uses up a number, which is gap filled when the message was garbled", async () => {
    const rows = [
      dirty({ ...ORDER_CELLS, ClOrdID: "LOST", DirtyCheckSum: "999" }),
      sendOrder("A"),
      receive("ResendRequest", { BeginSeqNo: "2" }),
      receive("ExecutionReport", { ClOrdID: "A", OrderID: "O1" }),
    ];
    expect(await failuresOf(rows)).toEqual([]);
  });

  it("opens the connection for a Logon, and fails for anything else while offline", async () => {
    const rows = [
      dirty({ ClOrdID: "A" }),
      dirty({ EncryptMethod: "0", HeartBtInt: "-1" }, "Logon"),
      receive("Logout", { Text: "HeartBtInt(108) must not be negative" }),
    ];
    expect(await failuresOf(rows, { doLogonOnStart: false })).toEqual([
      expect.stringContaining("Nothing was sent: client is not connected"),
    ]);
  });

  it("works from a server", async () => {
    const rows = [dirty({ 9999: "x" }, "Heartbeat", "server"), receive("Reject", { RefTagID: "9999" }, "server")];
    expect(await failuresOf(rows)).toEqual([]);
  });

  it("fails, and uses no number, when a row cannot be turned into bytes", async () => {
    const rows = [dirty({ DuplicateTag: "nonsense" }), sendOrder("A"), receive("ExecutionReport")];
    const { failures, messages } = await runRows(await clientAndServer(), rows);
    expect(failures).toEqual(["DuplicateTag takes tags with values, as in 58=x;44=2."]);
    expect(messages.find(({ name }) => name === "NewOrderSingle").fields.header.MsgSeqNum).toBe("2");
  });
});
