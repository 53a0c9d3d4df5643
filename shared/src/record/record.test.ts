import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { casesOf, logFile, logOf, wire } from "../../../test-support/fix-logs.ts";
import { DictionarySet } from "../dictionary/index.ts";
import { recordLog, recordMessages } from "./index.ts";

const dictionaries = new DictionarySet();
const client = (name, settings = {}) => ({
  name: name.toLowerCase(),
  type: "FIX-Client",
  settings: { dictionaryName: "FIX_4_4", senderCompID: name, targetCompID: "VENUE", ...settings },
});
const server = (settings = {}) => ({
  name: "venue",
  type: "FIX-Server",
  settings: { dictionaryName: "FIX_4_4", ...settings },
});
const PLAYED = { applicationClassName: "ServerApplication", keepMessagesInMemory: "true" };

function digest(recording) {
  const cases = recording.sheet ? casesOf(recording.sheet) : [];
  const messages = cases.map((rows) => rows.filter((row) => row["#message_type"]));
  return {
    ...recording,
    all: cases.flat(),
    rows: messages.flat(),
    lines: messages.map((rows) => rows.map((row) => Number(row["~line"]))),
    actions: messages.flat().map((row) => `${row["#action"]} ${row["#service_name"]}`),
    told: recording.problems.map(({ message }) => message),
  };
}
const record = (lines, services = [client("A"), client("B")], version = undefined) =>
  digest(recordLog(Array.isArray(lines) ? logOf(lines, version) : lines, { services, dictionaries }));

const order = (who, id, side = 1, price = 10, symbol = "X") => `${who}> D|11=${id}|55=${symbol}|54=${side}|44=${price}`;
const report = (who, id, more = "39=0") => `${who}< 8|11=${id}|${more}`;
const fill = (who, id) => report(who, id, "39=2|32=5");
const cancel = (who, id, original) => [`${who}> F|11=${id}|41=${original}`, report(who, id, `41=${original}|39=4`)];

describe("cases", () => {
  test.each([
    [
      "orders that cannot meet",
      [order("A", 1), order("B", 1, 2, 11), report("A", 1), report("B", 1), ...cancel("A", 2, 1)],
      [
        [1, 3, 5, 6],
        [2, 4],
      ],
    ],
    [
      "orders that trade",
      [order("A", 1), report("A", 1), order("A", 2, 1, 10, "Y"), order("B", 1, 2), fill("A", 1), fill("B", 1)],
      [[1, 2, 4, 5, 6], [3]],
    ],
    [
      "an order that would meet what a case leaves on the book",
      [order("A", 1, 1, 8), order("A", 2, 1, 9), ...cancel("A", 3, 2), order("B", 1, 2, 8), fill("A", 1), fill("B", 1)],
      [[1, 2, 3, 4, 5, 6, 7]],
    ],
    [
      "a replacement that crosses",
      [order("A", 1), order("B", 1, 2, 11), "A> G|11=2|41=1|55=X|54=1|44=11", fill("A", 2), fill("B", 1)],
      [[1, 2, 3, 4, 5]],
    ],
    [
      "a rejected order",
      [order("A", 1), order("B", 1, 2), report("B", 1, "39=8"), ...cancel("A", 2, 1)],
      [
        [1, 4, 5],
        [2, 3],
      ],
    ],
    [
      "a mass cancel",
      [order("A", 1), order("A", 2, 1, 10, "Y"), "A> q|11=3|530=7", report("A", 1, "39=4"), report("A", 2, "39=4")],
      [[1, 2, 3, 4, 5]],
    ],
    [
      "subscriptions, one of which sees an order",
      [
        "A> V|262=m|146=1|55=X",
        "A> V|262=n|146=1|55=Y",
        "A< W|262=n|55=Y",
        order("B", 1),
        "A< X|262=m",
        "A> V|262=n|263=2",
      ],
      [
        [1, 4, 5],
        [2, 3, 6],
      ],
    ],
    [
      "quotes",
      [
        "A> R|131=q|146=1|55=X",
        "A> R|131=r|146=1|55=X",
        "A< S|131=r|117=2",
        "A< S|131=q|117=1",
        "A> D|11=1|117=1|55=Z",
      ],
      [
        [1, 4, 5],
        [2, 3],
      ],
    ],
    [
      "rejects by number",
      [order("A", 1), order("A", 2), "A< 3|45=2", "A< j|45=1|380=0"],
      [
        [1, 4],
        [2, 3],
      ],
    ],
    [
      "a venue that repeats its ids",
      [order("A", 1), report("A", 1, "37=O1"), order("A", 2), report("A", 2, "37=O1")],
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [
      "an id that a new session uses again",
      [order("A", 1), report("A", 1), `${order("A", 1)}|34=1`, report("A", 1)],
      [
        [1, 2],
        [3, 4],
      ],
    ],
    ["a drop copy", [order("A", 1), report("A", 1), report("B", 1)], [[1, 2, 3]]],
  ])("of %s", (_, lines, expected) => {
    expect(record(lines).lines).toEqual(expected);
  });

  test("the logs of two sessions are interleaved by time", () => {
    const lines = logOf([order("A", 1), order("B", 1, 2), fill("B", 1), fill("A", 1)])
      .bytes.toString("latin1")
      .split("\n");
    const files = [logFile(`${lines[1]}\n${lines[2]}`, "b.log"), logFile(`${lines[0]}\n${lines[3]}`, "a.log")];
    const { actions } = digest(recordLog(files, { services: [client("A"), client("B")], dictionaries }));
    expect(actions).toEqual(["send a", "send b", "receive b", "receive a"]);
  });
});

describe("cells", () => {
  test("ids are generated and linked, in groups and texts too", () => {
    const { all, rows } = record([
      "A> E|66=L|73=2|11=ORD-1|55=X|11=ORD-2|55=Y",
      "A< 8|11=ORD-2|66=L|37=V9|17=E1|39=0|60=20250131-09:30:00|75=20250131|541=20301231",
      "A> F|11=ORD-3|41=ORD-2|37=V9",
      "A< 9|11=ORD-3|41=ORD-2|37=NONE|58=No order ORD-2, nor ORD-22",
    ]);
    expect(all.find((row) => row["#reference"] === "order2")).toEqual({
      "#reference": "order2",
      ClOrdID: "#{ClOrdID()}",
      Symbol: "Y",
    });
    const listed = "${list1.NoOrders[1].ClOrdID}";
    expect(rows).toMatchObject([
      { ListID: "#{ClOrdID()}", NoOrders: "[order1, order2]" },
      {
        ClOrdID: listed,
        ListID: "${list1.ListID}",
        OrderID: "*",
        ExecID: "*",
        TransactTime: "*",
        TradeDate: "*",
        MaturityDate: "20301231",
      },
      { ClOrdID: "#{ClOrdID()}", OrigClOrdID: listed, OrderID: "${list1_reply.OrderID}" },
      { ClOrdID: "${cancel1.ClOrdID}", OrderID: "NONE", Text: `"No order " + ${listed} + ", nor ORD-22"` },
    ]);
  });

  test("times keep their distance from the time of sending", () => {
    const { rows } = record(["A> D|11=1|60=20250131-09:29:59|126=20250131-11:30:00|432=20250203|64=99991231"]);
    expect(rows[0]).toMatchObject({
      TransactTime: "#{getDateTime()}",
      ExpireTime: '#{getDateTime("h+2:ms=0")}',
      ExpireDate: '#{formatDateTime("yyyyMMdd", "D+3")}',
      SettlDate: "99991231",
    });
  });

  test("a value that comes back as it went out is checked, where a clock's reading is not", () => {
    const dates = "60=20250131-09:30:00|168=20250131-09:30:00|126=20250131-11:30:00|64=20250204";
    const { rows } = record(
      [
        `A> G|11=1|41=0|37=OLD|1=9876|${dates}`,
        report("A", 1, `37=OLD|1=9876|${dates}|75=20250131`),
        `A> G|11=2|41=1|${dates}`,
        report("A", 2, "126=20250131-16:00:00|75=20250131|432=99991231"),
      ],
      [client("A", { secretTags: "1" })],
    );
    const echoed = { ExpireTime: "${replace1.ExpireTime}", SettlDate: "${replace1.SettlDate}" };
    expect(rows.slice(1)).toMatchObject([
      {
        ...echoed,
        OrderID: "${replace1.OrderID}",
        Account: "${replace1.Account}",
        TransactTime: "*",
        EffectiveTime: "*",
      },
      { ...echoed, TransactTime: "#{getDateTime()}" },
      { ExpireTime: "*", TradeDate: "*", ExpireDate: "99991231" },
    ]);
  });

  test("a value that only starts with a time is checked", () => {
    const { all } = record([order("A", 1), report("A", 1, "9001=20250131-09:30:00/OK|9002=20250131-09:30:00")]);
    expect(all.find((row) => row[9001])).toMatchObject({ 9001: "20250131-09:30:00/OK", 9002: "*" });
  });

  test("a text is checked around an id that is new", () => {
    const { rows } = record([order("A", "C-1"), report("A", "C-1", "37=V-9|58=(V-9) is C-1.")]);
    expect(rows[1].Text).toBe(String.raw`#{Regex("\\(\\S+" + "\\) is " + #{toRegex(${"${order1.ClOrdID}"})} + "\\.")}`);
  });

  test("a text that quotes its own row's new id is expected as it is sent", () => {
    const { rows } = record([`${order("A", "C-1")}|58=For C-1`], [server(PLAYED), client("A")]);
    expect(rows.map(({ Text }) => Text)).toEqual(["For C-1", "For C-1"]);
  });

  test("Rejects are counted, however the requests were answered", () => {
    const { all } = record([order("A", 1), report("A", 1), order("A", 2), "A< 3|45=2"]);
    expect(all.filter((row) => row.MessageTypes === "Reject").map((row) => row["#messages_count"])).toEqual(["0", "1"]);
  });

  test("no secret is written or told", () => {
    const { sheet, problems, rows, told } = record(
      [
        "A> A|554=hunter22",
        "A> BE|923=1|553=me|554=abc|925=n3w-one",
        "A< BF|923=1|927=hunter22 has expired",
        "A> D|11=1|55=from-settings|1=9876|58=554=xyz",
      ],
      [client("A", { password: "from-settings", secretTags: "1" })],
    );
    expect(JSON.stringify([sheet, problems])).not.toMatch(/hunter22|abc|n3w|from-settings|9876|xyz/);
    expect(rows).toMatchObject([
      { Username: "me", Password: "%{Password}" },
      { UserStatusText: "*" },
      { Account: "%{Account}" },
    ]);
    expect(told).toContain("UserStatusText(927) holds a secret, so any value passes for it.");
  });

  test("fields that the dictionary lacks are sent, checked and told", () => {
    const { all, told } = record(["A> D|11=1|9001=a", "A< 8|11=1|9002=b|453=2|448=P|9003=c|448=Q"]);
    expect(all.filter((row) => row[9001] || row[9002])).toMatchObject([
      { "#action": "sendDirty", 9001: "a" },
      { "#action": "WaitMessage", 9002: "b" },
    ]);
    expect(told.join("\n")).toMatch(
      /9001.*sendDirty[\s\S]*validateUserDefinedFields to false[\s\S]*9003.*no row can check it/,
    );
  });

  test.each(["4_0", "4_1", "4_2", "4_3", "5_0", "5_0_SP2"])("FIX %s has its own names and types", (version) => {
    const beginString = version < "5" ? `FIX.${version.replace("_", ".")}` : "FIXT.1.1";
    const lines = ["A> D|11=1|55=X|54=1|78=1|79=ACC|60=20250131-09:30:00", "A< 8|11=1|17=7|39=2|32=5"];
    const { rows } = record(lines, [client("A", { dictionaryName: `FIX_${version}` })], beginString);
    expect(rows).toMatchObject([
      { Side: "BUY", Symbol: "X", NoAllocs: version < "4_2" ? "1" : "[alloc1]" },
      { ClOrdID: "${order1.ClOrdID}", ExecID: "*", [version < "4_3" ? "LastShares" : "LastQty"]: "5" },
    ]);
  });
});

describe("what is left out", () => {
  test("is counted by cause", () => {
    const { lines, leftOut, told } = record([
      "A> A|108=30",
      report("A", 0),
      order("A", 1),
      report("A", 1),
      report("A", 1, "39=0|34=2|43=Y"),
      report("A", 1, "39=0|97=Y"),
      "A> U7|11=1",
      order("C", 1),
      "A< 3|45=1",
    ]);
    expect(lines).toEqual([[3, 4]]);
    expect(leftOut).toEqual({ session: 2, resent: 2, copies: 0, unpaired: 1, unreadable: 1, unprompted: 1 });
    expect(told).toEqual([
      expect.stringContaining("answers nothing that was recorded"),
      'The dictionary FIX_4_4 has no message of type "U7". It is left out.',
      expect.stringContaining("between C and VENUE"),
    ]);
  });

  test("a resend that is the only copy takes its place by number", () => {
    const lines = [
      order("A", 1),
      `${fill("A", 1)}|34=2`,
      "A> 2|7=1",
      `${report("A", 1)}|34=1|43=Y`,
      `${fill("A", 1)}|34=2|43=Y`,
    ];
    expect(record(lines)).toMatchObject({ lines: [[1, 4, 2]], leftOut: { resent: 1 } });
  });

  test("an order from before the log is told", () => {
    const { rows, told } = record([report("A", "OLD"), ...cancel("A", 2, "OLD")]);
    expect(rows).toMatchObject([{ OrigClOrdID: "OLD" }, { OrigClOrdID: "OLD" }]);
    expect(told[1]).toMatch(/OrigClOrdID\(41\) names something from before/);
  });

  test.each([
    [["A> 0|112=1"], [client("A")], "There is no request to record. Messages left out: 1 of the session layer."],
    [[order("A", 1)], [], "None of the services is a FIX-Client or a FIX-Server."],
    [[order("A", 1)], [client("A", { dictionaryName: "Mine" })], 'Service "a": There is no dictionary named "Mine".'],
  ])("everything is an error (%#)", (lines, services, message) => {
    const { sheet, problems } = record(lines, services);
    expect([sheet, problems.at(-1)]).toEqual([undefined, { severity: "error", message }]);
  });
});

describe("services", () => {
  const FLOW = [order("A", 1), report("A", 1, "37=O1")];

  test.each([
    ["a simulator and its client", [server(), client("A")], ["send a", "receive a"]],
    ["a server alone", [server({ ...PLAYED, senderCompID: "VENUE" })], ["receive venue", "send venue"]],
    ["a server with no name", [server(PLAYED)], ["receive venue", "send venue"]],
    ["both ends", [server(PLAYED), client("A")], ["send a", "receive venue", "send venue", "receive a"]],
    [
      "two versions",
      [{ ...client("A", { dictionaryName: "FIX_4_2" }), name: "old" }, client("A")],
      ["send a", "receive a"],
    ],
  ])("%s", (_, services, actions) => {
    expect(record(FLOW, services)).toMatchObject({ actions, told: [] });
  });

  test("sub-IDs tell sessions apart, and a trader's stays in the row", () => {
    const desk = (name) => ({ ...client("A", { senderSubID: name }), name });
    const lines = ["A> A|50=x", "A> A|50=z", `${order("A", 1)}|50=y`, `${order("A", 2)}|50=x`, `${order("A", 3)}|50=z`];
    expect(record(lines, [desk("x"), desk("y")])).toMatchObject({
      actions: ["send y", "send x"],
      leftOut: { unpaired: 2 },
    });
    expect(record(lines, [desk("x")]).rows.map(({ SenderSubID }) => SenderSubID)).toEqual(["y", undefined]);
  });

  test("the logs of both ends make one matrix", () => {
    const text = logOf(FLOW).bytes.toString("latin1");
    expect(record(logFile(text + text))).toMatchObject({ lines: [[1, 2]], leftOut: { copies: 2 } });
  });

  test("an empty log among others is only told", () => {
    const { cases, problems } = recordLog([logFile("", "GLOBAL.log"), logOf(FLOW)], {
      services: [client("A")],
      dictionaries,
    });
    expect({ cases, problems }).toMatchObject({ cases: 1, problems: [{ severity: "warning", file: "GLOBAL.log" }] });
  });

  test("stored messages keep their own service, in any order", () => {
    const stored = (id, service, direction, fields) => ({ id, at: id, service, direction, raw: wire(fields) });
    const messages = [
      stored(3, "b", "received", "35=8|49=VENUE|56=A|11=1"),
      stored(1, "b", "sent", "35=D|49=A|56=VENUE|11=1"),
      stored(2, "venue", "received", "35=D|49=A|56=VENUE|11=1"),
      stored(4, "db", "sent", "35=D"),
      { ...stored(5, "b", "received", "35=8|49=VENUE|56=A|11=1"), rejected: "Bad" },
    ];
    expect(
      digest(recordMessages(messages, { services: [client("A"), client("B"), server()], dictionaries })),
    ).toMatchObject({
      actions: ["send b", "receive b"],
      leftOut: { copies: 1, unpaired: 1, unreadable: 1 },
    });
  });
});

test("any fields, in any message, make a matrix that compiles", () => {
  const tags = [
    1, 11, 17, 37, 38, 41, 43, 44, 45, 54, 55, 58, 60, 64, 73, 78, 79, 95, 96, 114, 126, 146, 262, 268, 269, 272, 273,
    354, 355, 379, 432, 448, 452, 453, 523, 627, 628, 802, 9001,
  ];
  const values = [
    "",
    "0",
    "1",
    "2",
    "-1",
    "010",
    "1,5",
    "1E+15",
    "Y",
    "BUY",
    "ID-1",
    "[a]",
    "[",
    "*",
    "x > 1",
    "${a}",
    "#REF!",
    "a\\",
    "'",
    "20250131",
    "20251331",
    "09:30:60",
    "20250131-09:30:00",
    "99999999999999999999",
  ];
  const field = fc.tuple(fc.constantFrom(...tags), fc.constantFrom(...values)).map((pair) => pair.join("="));
  const line = fc.tuple(
    fc.constantFrom("A>", "A<"),
    fc.constantFrom(..."DEFVWX389j"),
    fc.array(field, { maxLength: 12 }),
  );
  const services = fc.constantFrom(
    [client("A")],
    [server(PLAYED)],
    [server(PLAYED), client("A", { dictionaryName: "FIX_4_2" })],
  );
  fc.assert(
    fc.property(fc.array(line, { maxLength: 6 }), services, (lines, services) => {
      const { sheet, problems } = record(
        [order("A", "ID-1"), ...lines.map(([who, type, fields]) => [`${who} ${type}`, ...fields]), order("A", 9)],
        services,
      );
      expect(problems.filter(({ severity }) => severity === "error")).toEqual([]);
      expect(sheet.rows.length).toBeGreaterThan(2);
    }),
    { seed: 10, numRuns: 100 },
  );
});
