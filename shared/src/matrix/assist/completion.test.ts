import { describe, expect, test } from "vitest";
import { csvOf, dictionaries, loopback, rowsOf } from "../../../../test-support/matrices.ts";
import { runOptionsSchema } from "../../contracts/index.ts";
import { fileOf } from "../../files/testing/samples.ts";
import { openDraft } from "../draft/files/index.ts";
import { Layout } from "../draft/index.ts";
import { KEYWORDS } from "../structure.ts";
import { complete, missingColumns } from "./index.ts";

const fix = { name: "venue", type: "FIX-Client", settings: { dictionaryName: "FIX_4_4" } };
const context = { services: [loopback("loop"), fix], dictionaries, options: runOptionsSchema.parse({}) };

const layoutOf = (lines) => new Layout(openDraft(fileOf("m.csv", csvOf(rowsOf(lines)))).draft);

/** At the `‸` in a matrix's lines. */
function suggestionsIn(lines) {
  const layout = layoutOf(lines);
  const row = layout.draft.findIndex((cells) => cells.some((cell) => cell.includes("‸")));
  const column = layout.draft[row].findIndex((cell) => cell.includes("‸"));
  const marked = layout.draft[row][column];
  const text = marked.replace("‸", "");
  const found = complete(layout, { row, column, text, caret: marked.indexOf("‸") }, context);
  const [{ label, insert = label } = {}] = found.options;
  const taken = insert && text.slice(0, found.from) + insert + text.slice(found.to);
  return { ...found, labels: found.options.map((option) => option.label), taken };
}

const SCENE = `
Global Block start
send | ref: shared
Global Block end
Block start | ref: login
send | ref: hello
Block end
Test case start
send | ref: elsewhere
SetStatic | ref: limit
Test case end
Test case start
GetCheckPoint | ref: mark
DefineServiceName | ref: %{gw} | on: venue
Include block | ref: call | #template: login | User: ann
 | ref: leg | Name: A
send | ref: order | Qty: 1 | Legs: [leg]`;

describe("completion", () => {
  test.each([
    ["sen‸", "send"],
    ["test case e‸", "test case end"],
    ["send | on: ve‸", "venue"],
    ["send | on: %{g‸", "%{gw}"],
    ["send | type: can‸", "Cancel"],
    ["send | on: %{gw} | type: D‸", "NewOrderSingle"],
    ["send | #dictionary: sho‸", "Shop"],
    ["send | Side: se‸", "SELL"],
    ["receive | #check_point: ‸", "mark"],
    ["Include block | #template: ‸", "login"],
    ["receive | #dependencies: mark, or‸", "mark, order"],
    ["send | Legs: [leg, l‸]", "[leg, leg]"],
    ["send | Id: ${or‸", "${order."],
    ["send | Id: ${order.‸", "${order.Qty}"],
    ['send | Id: "A" + ${order.Sy‸mb} + "B"', '"A" + ${order.Symbol} + "B"'],
    ["send | Id: ${order.Le‸", "${order.Legs[0]."],
    ["send | Id: ${order.Legs[0].Si‸", "${order.Legs[0].Size}"],
    ["send | Id: ${call.h‸", "${call.hello."],
    ["send | Id: ${call.hello.Pr‸", "${call.hello.Price}"],
    ["send | Id: %{‸", "%{limit}"],
    ["send | Id: #{clordid‸", "#{ClOrdID()}"],
    ["send | Id: #{roun‸(1.5, 0)}", "#{round(1.5, 0)}"],
  ])("%s gives %s", (line, taken) => expect(suggestionsIn(`${SCENE}\n${line}`).taken).toBe(taken));

  test("only the names that a row can read are offered, nearest first", () => {
    const { labels } = suggestionsIn(`${SCENE}\nsend | ref: own | Id: \${‸\nsend | ref: later`);
    expect(labels).toEqual(["order", "leg", "call", "shared"]);
  });

  test("a block is offered its parameters", () =>
    expect(suggestionsIn(SCENE.replace("ref: hello", "Id: ${login.‸")).taken).toBe("${login.User}"));

  test("a part row has the fields of the group that uses it", () => {
    const lines =
      "Test case start\n | ref: p | PartyRole: exec‸\nsend | on: venue | type: NewOrderSingle | NoPartyIDs: [p]";
    expect(suggestionsIn(lines).taken).toBe("EXECUTING_FIRM");
  });

  test("Enter takes a suggestion only where the text could not be meant as typed", () => {
    const prefers = (cells) =>
      suggestionsIn(`Test case start\nsend | on: venue | type: NewOrderSingle | ${cells}`).prefersFirst;
    expect(["Side: BU‸", "Side: B‸", "Side: 1‸", "Side: ‸", "Text: BU‸"].map(prefers)).toEqual([
      true,
      false,
      false,
      false,
      false,
    ]);
  });

  test("a header offers its rows' fields first, and none that it has", () => {
    const { labels, prefersFirst } = suggestionsIn("send | Serial: 1 | Seri‸: ");
    expect([labels[0], labels.includes("Serial"), prefersFirst]).toEqual(["Serials", false, false]);
    expect(suggestionsIn("send | #time‸: ").options[0]).toMatchObject({
      label: "#timeout",
      description: expect.stringMatching(/Milli/),
    });
  });

  test("every action and keyword is offered with a description", () => {
    const { options } = suggestionsIn("Test case start\n‸");
    const labels = options.map(({ label }) => label.toLowerCase().replaceAll(" ", ""));
    expect(KEYWORDS.filter((keyword) => !labels.includes(keyword.toLowerCase().replaceAll(" ", "")))).toEqual([]);
    expect(options.filter(({ description }) => !description)).toEqual([]);
  });

  test("a row's missing columns start with those that it must have", () => {
    const { subject, choices } = missingColumns(
      layoutOf("count | on: venue | type: NewOrderSingle | Side: 1"),
      1,
      context,
    );
    expect(subject).toBe("NewOrderSingle");
    const required = choices.filter((choice) => choice.required).map(({ label }) => label);
    expect(required).toEqual(["ClOrdID", "TransactTime", "OrdType", "#messages_count"]);
    expect(choices.slice(0, 4).map(({ label }) => label)).toEqual(required);
    expect(choices.map(({ label }) => label)).toContain("Symbol");
  });
});
