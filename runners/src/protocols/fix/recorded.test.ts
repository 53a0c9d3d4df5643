import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readSheet, SHEET_FORMATS, textFile, writeSheet } from "@tarpon/shared/files";
import { recordLog, recordMessages } from "@tarpon/shared/record";
import { readServiceFiles } from "@tarpon/shared/services";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { casesOf, logFile, logOf } from "../../../../test-support/fix-logs.ts";
import { hasVenue, projectRoot } from "../../../../test-support/needs.ts";
import { freePort } from "../../../../test-support/ports.ts";
import { startVenue } from "../../../../test-support/quickfix-venue.ts";
import { runFile } from "../../transport/testing/matrix.ts";
import { clientAndServer, clientConfig, csvOf, row, runRows, sendOrder } from "./testing/matrix.ts";
import { dictionaries } from "./testing/services.ts";

// Recorded matrices, run over real sockets.

/** As QuickFIX C++ wrote them, trading with the venue. */
const realLog = (name) => readFileSync(new URL(`testing/logs/${name}.log`, import.meta.url), "latin1");

function recorded(log, services, options = {}) {
  const { sheet, problems } = recordLog(log, { services, dictionaries, settle: 0, timeout: 20_000, ...options });
  if (!sheet) throw new Error(JSON.stringify(problems));
  return sheet;
}

const run = (services, sheet) => runFile(services, { name: "recorded.csv", bytes: writeSheet(sheet, "csv").bytes });

async function clientsOfFreshVenue(version = "FIX.4.4") {
  const [port, dictionaryName] = [await startVenue(version), version.replaceAll(".", "_")];
  return ["CLIENT1", "CLIENT2"].map((name) => clientConfig(name, port, { dictionaryName, senderCompID: name }));
}

describe.runIf(hasVenue())("on QuickFIX C++", { timeout: 120_000 }, () => {
  test.each([
    ["FIX.4.4", "quickfix-44-messages"],
    ["FIX.4.2", "quickfix-42-screen"],
  ])("a %s log passes on a fresh venue, and so do the messages of that run", async (version, name) => {
    const services = await clientsOfFreshVenue(version);
    const first = await run(services, recorded(logFile(realLog(name)), services));
    expect(first.failures).toEqual([]);
    expect(first.cases).toHaveLength(8);

    const others = await clientsOfFreshVenue(version);
    const again = recordMessages(first.messages, { services: others, dictionaries, settle: 0, timeout: 20_000 });
    expect(again).toMatchObject({ cases: 8, sent: 16, received: 24 });
    expect((await run(others, again.sheet)).failures).toEqual([]);
  });

  test("orders that rest, cross and are canceled at random replay as several cases", async () => {
    const step = fc.record({ symbol: fc.nat(5), side: fc.nat(1), price: fc.nat(5), size: fc.nat(2), kind: fc.nat(2) });
    const steps = fc.sample(step, { seed: 10, numRuns: 60, unbiased: true });
    const rows = steps.flatMap(({ symbol, side, price, size, kind }, at) => {
      const earlier = kind === 0 && steps[at - 1 - price];
      const who = `CLIENT${((earlier ? at - 1 - price : at) % 2) + 1}`;
      const order = {
        Symbol: `S${symbol}`,
        Side: `${side + 1}`,
        Price: `${10 + price + side}`,
        OrderQty: `${size + 1}`,
      };
      const cancel = {
        "#message_type": "OrderCancelRequest",
        OrigClOrdID: `O${at - 1 - price}`,
        OrdType: "",
        Price: "",
      };
      const answer = { "#timeout": "20000", ClOrdID: `O${at}` };
      return [sendOrder(`O${at}`, earlier ? cancel : order, who), row("WaitMessage", answer, who)];
    });
    // A last answer on each connection shows that its fills are in.
    const last = ["CLIENT1", "CLIENT2"].flatMap((who) => [
      sendOrder("END", { OrderQty: "0" }, who),
      row("WaitMessage", { "#timeout": "20000", ClOrdID: "END" }, who),
    ]);
    const { messages } = await runRows(await clientsOfFreshVenue(), [...rows, ...last]);
    const services = await clientsOfFreshVenue();
    const { sheet, cases, sent } = recordMessages(messages, { services, dictionaries, settle: 0, timeout: 20_000 });
    expect([sent, cases > 15]).toEqual([62, true]);
    expect((await run(services, sheet)).failures).toEqual([]);
  });

  test("a case fails where the venue's answers are not the log's", async () => {
    const services = await clientsOfFreshVenue();
    const trade = (symbol, change) => {
      const order = (id, side) =>
        `CLIENT1> D|11=${symbol}${id}|55=${symbol}|54=${side}|38=5|40=2|44=10|60=20250131-09:30:00`;
      const report = (id, side, rest) =>
        `CLIENT1< 8|11=${symbol}${id}|37=O${symbol}${id}|17=${symbol}${id}${rest.length}|55=${symbol}|54=${side}|38=5|44=10|60=20250131-09:30:00|${rest}`;
      const [open, filled] = ["39=0|150=0|14=0|151=5|6=0", "39=2|150=F|14=5|151=0|6=10|31=10|32=5"];
      const lines = [
        order(1, 1),
        report(1, 1, open),
        order(2, 2),
        report(2, 2, open),
        report(1, 1, filled),
        report(2, 2, filled),
      ];
      return change(lines);
    };
    // The log has what the venue will not send. `!` marks the line whose row must fail.
    const changes = {
      SAME: (lines) => lines,
      PRICE: (lines) => lines.with(5, `!${lines[5].replace("31=10", "31=10.01")}`),
      TWICE: (lines) => [...lines, `!${lines[5].replace("17=", "17=E")}`],
      ORDER: (lines) => lines.toSpliced(4, 2, lines[5], `!${lines[4]}`),
      FIELD: (lines) => lines.with(5, `!${lines[5].replace("|31=10", "")}`),
      REJECT: (lines) => [lines[0].replace("40=2", "40=1"), `!${lines[1]}`],
      GROUP: (lines) => [`${lines[0]}|453=2|448=A|448=B`, `!${lines[1]}|453=2|448=B|448=A`],
      EXTRA: (lines) => lines.toSpliced(3, 1),
    };
    const lines = Object.entries(changes).flatMap(([symbol, change]) => trade(symbol, change));
    const sheet = recorded(logOf(lines.map((line) => line.replace("!", ""))), services);
    const [timeout, line] = ["#timeout", "~line"].map((name) => sheet.header.cells.indexOf(name));
    const doomed = sheet.rows.filter(({ cells }) => lines[cells[line] - 1]?.startsWith("!"));
    for (const { cells } of doomed) cells[timeout] = "100";
    const { actions, cases } = await run(services, sheet);
    expect(cases.map(({ status }) => status)).toEqual(["PASSED", ...Array(7).fill("FAILED")]);
    const failed = actions.filter(({ status, action }) => status === "FAILED" && action === "receive");
    expect(failed.map(({ row }) => row)).toEqual(doomed.map(({ number }) => number));
    expect(cases.at(-1).failure.reason).toContain("1 message came that no row matched");
  });
});

const ORDER = "11=1|55=X|54=1|40=1|60=20250131-09:30:00";
const echoed = (fields) => [">", "<"].map((arrow) => [`CLIENT${arrow} D|${ORDER}`, ...fields]);
const sentBy = ({ messages }, name = "client") =>
  messages.filter(({ service, direction, admin }) => service === name && direction === "sent" && !admin);

test("any value goes out as it was logged, from every format, and no other value passes for it", async () => {
  const pieces = [
    "x",
    " ",
    "*",
    "#",
    "${a}",
    "%{a}",
    "#{Any()}",
    " > 1",
    "010",
    "=1+1",
    '"',
    "'",
    "\\",
    "\\n",
    "[",
    "]",
    ",",
    "\n",
    "\r",
    "\t",
    "\0",
    "\xa0",
    "\x85",
    "\xe9",
    "java:",
    "Regexp[.*]",
    "#REF!",
    "1.2E+15",
    "_x000D_",
    "-999",
    "true",
    "null",
    "@",
    "|",
  ];
  const text = fc.array(fc.constantFrom(...pieces), { minLength: 2, maxLength: 4 }).map((each) => each.join(""));
  const texts = [...pieces, "x > 1", '="007"', ...fc.sample(text, { seed: 10, numRuns: 25 })];
  const services = await clientAndServer({}, { applicationClassName: "echo" });
  const lines = texts.flatMap((each, at) =>
    echoed([`58=${each}`]).map(([start, field]) => [start.replace("11=1", `11=${at}`), field]),
  );
  const sheet = recorded(logOf(lines), services);
  const column = (rows) => rows.flat().flatMap(({ Text }) => Text ?? []);
  for (const format of SHEET_FORMATS) {
    const reread = readSheet({ name: `m.${format}`, bytes: writeSheet(sheet, format).bytes });
    expect(column(casesOf(reread)), format).toEqual(column(casesOf(sheet)));
  }
  const same = await run(services, sheet);
  expect(same.failures).toEqual([]);
  expect(sentBy(same).map(({ fields }) => fields.Text)).toEqual(texts);

  const others = await clientAndServer({}, { applicationClassName: "echo" });
  const changed = lines.map((line, at) => (at % 2 ? line : [line[0], "58=2"]));
  // Each echo is awaited by its id alone, so that the recorded row has it to judge without waiting.
  const probe = recorded(logOf(changed), others, { timeout: 0 });
  const awaited = new Set(["#action", "#service_name", "#message_type", "ClOrdID"]);
  const waitFor = (cells) =>
    probe.header.cells.map((name, at) => (name === "#timeout" ? "20000" : awaited.has(name) ? cells[at] : ""));
  probe.rows = probe.rows.flatMap((row) =>
    row.cells.includes("receive") ? [{ ...row, cells: waitFor(row.cells) }, row] : [row],
  );
  const { failures } = await run(others, probe);
  expect(failures).toEqual(texts.map(() => expect.stringContaining("Text")));
}, 60_000);

test.each([
  ["padded numbers", ["38=010", "44=.50", "581=01"]],
  ["an enum's name as a value", ["22=CUSIP"]],
  ["a repeated and an empty tag", ["1=", "58=a, b", "58=[c]"]],
  ["a wrong count", ["453=3", "448=A", "452=1", "448=B"]],
  ["nested groups", ["453=2", "448=A", "802=2", "523=s", "523=t", "448=B"]],
  ["data with SOH", ["354=4", "355=a\x01\xffb"]],
])("%s go out as they were logged", async (_, fields) => {
  const services = await clientAndServer({}, { applicationClassName: "ServerApplication" });
  const sheet = recorded(logOf([[`CLIENT> D|${ORDER}`, ...fields]]), services.slice(1));
  const { messages } = await run(services, sheet);
  const [{ raw }] = sentBy({ messages });
  const tags = fields.map((field) => field.split("=")[0]);
  const found = raw.split(/\cA(?=\d+=)/).filter((field) => tags.includes(field.split("=")[0]));
  expect(found.toSorted()).toEqual(fields.toSorted());
});

test("rows play both ends, with text in UTF-8 and a tag that the dictionary lacks", async () => {
  const settings = { charset: "UTF-8", validateUserDefinedFields: false };
  const services = await clientAndServer(settings, { ...settings, applicationClassName: "ServerApplication" });
  const text = Buffer.from("58=Заявка “1” 😀").toString("latin1");
  const answer = "CLIENT< 8|11=1|37=O|17=E|150=0|39=0|55=X|54=1|151=1|14=0|6=0|9001=z";
  const sheet = recorded(logOf([[`CLIENT> D|${ORDER}`, text], answer]), services);
  const result = await run(services, sheet);
  expect(result.failures).toEqual([]);
  expect(sentBy(result)[0].raw).toContain(text);
  expect(result.actions.map(({ action }) => action)).toEqual(expect.arrayContaining(["sendDirty", "WaitMessage"]));
});

test("a Reject fails a message that had no answer in the log", async () => {
  const services = await clientAndServer();
  const lines = ["CLIENT> D|11=1|54=1", "CLIENT> F|11=2|41=1|55=X|54=1|60=20250131-09:30:00"];
  const refusal = "CLIENT< 9|11=2|41=1|37=NONE|39=8|434=1|102=1|58=Unknown order|60=20250131-09:30:00";
  const { actions } = await run(services, recorded(logOf([...lines, refusal]), services));
  expect(actions.filter(({ status }) => status === "FAILED").map(({ action }) => action)).toEqual(["countFilter"]);
});

test.each([
  ["an invalid", {}, 'ExecutionReport that "client" refused'],
  ["a garbled", { DirtyCheckSum: "999" }, 'GarbledMessage that "client" refused'],
])(
  "%s answer too many fails a recorded case, though it is not unexpected as Sailfish means it",
  async (_, dirt, words) => {
    const [server, client] = await clientAndServer({}, { applicationClassName: "ServerApplication" });
    const { header, rows: recordedRows } = recorded(logOf([`CLIENT> D|${ORDER}`]), [client]);
    const opening = Object.fromEntries(header.cells.map((name, at) => [name, recordedRows[0].cells[at]]));
    const last = { "#message_type": "BusinessMessageReject", BusinessRejectReason: "0" };
    const rows = [
      row("sendDirty", { "#message_type": "ExecutionReport", ClOrdID: "1", ...dirt }, "server"),
      row("send", { ...last, RefMsgType: "D" }, "server"),
      row("receive", { ...last, "#timeout": "20000" }),
    ];
    async function failuresWith(start) {
      const file = textFile("m.csv", csvOf(rows, start));
      const { failures, environment } = await runFile([server, client], file);
      await environment.stopAll();
      return failures;
    }
    expect(await failuresWith(opening)).toEqual([expect.stringContaining(words)]);
    expect(await failuresWith({ "#fail_on_unexpected_message": "y" })).toEqual([]);
  },
);

test("the example passes on the built-in simulator", async () => {
  const example = (name) => ({ name, bytes: readFileSync(join(projectRoot, "examples/record", name)) });
  const socketAcceptPort = String(await freePort());
  const files = ["buyer", "seller", "venue"].map((name) => example(`services/${name}.xml`));
  const services = readServiceFiles(files).services.map(({ settings, ...service }) => {
    const port = "socketAcceptPort" in settings ? { socketAcceptPort } : { socketConnectPort: socketAcceptPort };
    return { ...service, settings: { ...settings, ...port } };
  });
  const { cases, failures } = await run(services, recorded(["buyer.log", "seller.log"].map(example), services));
  expect([cases.length, failures]).toEqual([3, []]);
});
