import { printQuery, QueryError } from "@tarpon/shared/query";
import fc from "fast-check";
import { expect, test } from "vitest";
import { anyQuery } from "../../../../../../shared/src/query/testing/arbitraries.ts";
import { read } from "./rules.ts";
import { suggest } from "./suggestions.ts";
import { Vocabulary } from "./vocabulary.ts";

const vocabulary = new Vocabulary();
const labels = { name: "Order", from: "firm", to: "VENUE", service: "firm", namespace: "D" };
vocabulary.learnMessages([{ ...labels, fields: { Side: "2", Legs: [{ "two words": "it's" }] } }]);
const sides = [
  { text: "1", label: "BUY" },
  { text: "2", label: "SELL" },
];
vocabulary.learnGlossary("D", { messages: ["Logon", "Order"], fields: [{ name: "Side", values: sides }] });

const offered = (before) => suggest(before, vocabulary)?.options.map(({ text, alias }) => `${text}${alias ?? ""}`);

test.each([
  ["msg_name = ", ["'Order'", "'Logon'"]],
  ["(MSG_NAME NOT IN ('A', 'Lo", ["'Order'", "'Logon'"]],
  ["Legs.Side BETWEEN 1 AND ", ["'2'SELL", "'1'BUY"]],
  ["Side BETWEEN 1 ", ["AND"]],
  ['"two words" = ', ["'it''s'"]],
  ["Legs.", ["Side", '"two words"']],
  ["is_admin ", ["=", "<>", "IN", "NOT IN"]],
  ["is_admin = ", ["true", "false"]],
  ["Side NOT ", ["IN", "BETWEEN", "LIKE"]],
  ["Side is n", ["NULL", "NOT NULL"]],
  ["(Side IN (1, 2)) ", ["AND", "OR"]],
  ["Side IS NULL a", ["AND", "OR"]],
  ["Side ? ", undefined],
])("after %j come %j", (before, expected) => expect(offered(before)).toEqual(expected));

test("a suggestion replaces the word or the text that has been begun", () => {
  expect(suggest("Side = 1 AND NOT msg_n", vocabulary)).toMatchObject({
    from: 17,
    options: expect.arrayContaining([expect.objectContaining({ text: "msg_name" })]),
  });
  expect(suggest("Text = 'it''s a", vocabulary).from).toBe(7);
});

test("wherever a word may start, no suggestion is itself a fault", () => {
  const property = fc.property(anyQuery, fc.nat(), (query, cut) => {
    const text = printQuery(query);
    const before = text.slice(0, text.lastIndexOf(" ", cut % text.length) + 1);
    const { from, options } = suggest(before, vocabulary) ?? { options: [] };
    for (const option of options) {
      const longer = `${before.slice(0, from)}${option.text} `;
      const fault = read(longer);
      if (fault instanceof QueryError) expect(fault.reason, longer).toMatch(/the query ends|bracket is never closed/);
    }
  });
  fc.assert(property, { seed: 6, numRuns: 300 });
});
