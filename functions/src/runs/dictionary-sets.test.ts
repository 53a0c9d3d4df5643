import { expect, test } from "vitest";
import { dictionarySetOf } from "./dictionary-sets.ts";

function quotes(field, more = {}) {
  const xml = `<dictionary xmlns="http://exactprosystems.com/dictionary" name="Quotes">
    <fields><field name="${field}" type="java.math.BigDecimal"/></fields></dictionary>`;
  return [{ id: "one", file: { name: "quotes.xml", bytes: Buffer.from(xml) }, ...more }];
}

const setOf = (files) => dictionarySetOf(files).dictionaries;

test("the same files are parsed once, and other bytes, another name or another object afresh", () => {
  const first = setOf(quotes("Bid"));
  expect(setOf(quotes("Bid"))).toBe(first);
  expect([...setOf(quotes("Ask")).find("Quotes").fields.keys()]).toEqual(["Ask"]);
  expect(setOf(quotes("Bid", { name: "Prices" })).find("Prices")).toBeDefined();
  expect(first.find("Prices")).toBeUndefined();
  expect(setOf(quotes("Bid", { id: "two" }))).not.toBe(first);
});

test("a faulty file is reported each time", () => {
  const { problems } = dictionarySetOf(quotes("<"));
  expect(problems).toMatchObject([{ severity: "error", file: "quotes.xml" }]);
  expect(dictionarySetOf(quotes("<")).problems).toEqual(problems);
});
