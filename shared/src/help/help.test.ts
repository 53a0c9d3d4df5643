import fc from "fast-check";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { asText, builtInDictionary, membersOf, readDictionary } from "../dictionary/index.ts";
import { fileOf } from "../files/testing/samples.ts";
import { parseClipboard } from "../matrix/draft/index.ts";
import { describeSettings, SERVICE_TYPES } from "../services/index.ts";
import { clipboardTextOf, columnsOf, gridOf, messagesWithField, searchHelp } from "./index.ts";
import { referenceTopics } from "./reference/index.ts";

const TOPICS = referenceTopics();
const FIX = ["FIX_4_4", "FIX_4_2"].map((name) => [name, structuredClone(asText(builtInDictionary(name)))]);
const [[, FIX_4_4]] = FIX;

test("every topic has an id of its own and a description, and every link leads to one", () => {
  const ids = new Set(TOPICS.map(({ id }) => id));
  expect(ids.size).toBe(TOPICS.length);
  expect(TOPICS.filter(({ description }) => !description)).toEqual([]);
  const links = TOPICS.flatMap(({ facts = [] }) =>
    facts.flatMap(({ items }) => items.flatMap((item) => item.topic ?? [])),
  );
  expect(links).toContain("column/#timeout");
  expect(links.filter((id) => !ids.has(id))).toEqual([]);
});

test.each(SERVICE_TYPES)("the example of $type has every required setting", (declaration) => {
  const required = describeSettings(declaration).flatMap(({ name, required }) => (required ? name : []));
  expect(Object.keys(declaration.example)).toEqual(expect.arrayContaining(required));
});

test.each([
  ["RECEIVE", "action/receive"],
  ["timeout", "column/#timeout"],
  ["endif", "statement/if"],
  ["test case start", "statement/Test case"],
  ["ExpireDate", "function/ExpireDate"],
  ["setScale", "java/BigDecimal"],
  ["fix client", "service/FIX-Client"],
  ["socketConnectHost", "setting/FIX-Client.socketConnectHost"],
  ["new order single", "message/NewOrderSingle"],
  ["35=8", "message/ExecutionReport"],
  ["54", "field/Side"],
  ["partially filled", "field/OrdStatus"],
  ["match consumed", "action/receive"],
])("%j finds %s first", (query, id) => {
  expect(searchHelp(query, TOPICS, FIX)[0].id).toBe(id);
});

test("what two dictionaries share is one entry, and a value is named", () => {
  expect(searchHelp("54=5", TOPICS, FIX)).toMatchObject([
    { id: "field/Side", code: "54", summary: "SELL_SHORT = 5", dictionaries: ["FIX_4_4", "FIX_4_2"] },
  ]);
});

test("a field is found in the messages that hold it at any depth", () => {
  const names = messagesWithField(FIX_4_4, "PartyID").map(({ name }) => name);
  expect(names).toContain("NewOrderSingle");
  expect(names).not.toContain("Heartbeat");
  expect(names).not.toContain("Parties");
});

test("a header row opens components, keeps groups whole and leaves out the envelope", () => {
  const order = FIX_4_4.messages.get("NewOrderSingle");
  expect(columnsOf(order, "required")).toEqual(["ClOrdID", "Symbol", "Side", "TransactTime", "OrderQty", "OrdType"]);
  const all = columnsOf(order, "all");
  expect(all).toEqual(expect.arrayContaining(["NoPartyIDs", "SecurityID", "Price"]));
  for (const name of ["PartyID", "Parties", "header", "MsgSeqNum"]) expect(all).not.toContain(name);
});

test("each column of a header row names one field", () => {
  for (const message of builtInDictionary("FIX_5_0_SP2").messages.values()) {
    const columns = columnsOf(message, "all");
    expect(new Set(columns).size, message.name).toBe(columns.length);
    expect(columns.filter((name) => membersOf(message).get(name).length !== 1)).toEqual([]);
  }
});

test("a component with an ambiguous member, or with itself in it, stays one column", () => {
  const part = (fields) => `{ attributes: { entity_type: Component }, fields: { ${fields} } }`;
  const { messages } = readDictionary(
    fileOf(
      "d.yaml",
      `name: D\nfields: { F: { type: java.lang.String } }\nmessages:
  Buyer: ${part("Id: { ref: F }")}
  Seller: ${part("Id: { ref: F }")}
  Loop: ${part("Loop: { ref: Loop }")}
  Trade: { fields: { Buyer: { ref: Buyer }, Seller: { ref: Seller }, Loop: { ref: Loop } } }`,
    ),
  );
  expect(columnsOf(messages.get("Trade"), "all")).toEqual(["Buyer", "Seller", "Loop"]);
});

test("copied cells keep their places, and none starts a formula", () => {
  expect(clipboardTextOf([["#action", "=1+1", "a\r=b", '"a" + 1']])).toBe('#action\t =1+1\t"a\n=b"\t"""a"" + 1"\n');
  const cell = fc.string({ unit: fc.constantFrom(...'=+-@\t\r\n" a(') }).map((text) => `${text}z`);
  const property = fc.property(fc.array(cell, { minLength: 1 }), (cells) => {
    const lines = clipboardTextOf([cells]).replaceAll("\r", "\n").slice(0, -1);
    const [read, ...more] = Papa.parse(lines, { delimiter: "\t", newline: "\n" }).data;
    expect([read.length, more]).toEqual([cells.length, []]);
    expect(read.filter((text) => /^[=+@-]/.test(text))).toEqual([]);
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

test("every example pastes into the matrix editor as it is shown", () => {
  for (const cells of TOPICS.flatMap(({ example }) => (example ? [gridOf(example)] : []))) {
    expect(parseClipboard(clipboardTextOf(cells))).toEqual(cells);
  }
});
