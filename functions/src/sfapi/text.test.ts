import fc from "fast-check";
import { expect, test } from "vitest";
import { readStatics } from "./start.ts";
import { parseXml } from "./testing/client.ts";
import { xmlOf } from "./xml.ts";

const SEEDED = { seed: 7, numRuns: 300 };
const textOf = (unit) => fc.string({ unit: fc.oneof(unit, fc.constantFrom(..."<>&\"'\t\r\n]\\1-")) });
const anyCodeUnit = fc
  .oneof(fc.nat(0xffff), fc.nat(0x20), fc.constantFrom(0xd800, 0xdc00, 0xfffe, 0xffff))
  .map((code) => String.fromCharCode(code));

test("XML has its children in order, repeats lists and leaves out what is absent", () => {
  expect(xmlOf("r", { b: 0, none: null, gone: undefined, a: [false, { c: "" }, {}], empty: [] })).toBe(
    "<r><b>0</b><a>false</a><a><c></c></a><a/></r>",
  );
});

test("text that XML can hold is read back as it was, and any other leaves the document whole", () => {
  const readBack = (text) => parseXml(Buffer.from(xmlOf("r", { text, after: "x" })).toString()).r;
  fc.assert(
    fc.property(textOf(fc.string({ unit: "grapheme", maxLength: 1 })), (text) => readBack(text).text === text),
    SEEDED,
  );
  fc.assert(
    fc.property(textOf(anyCodeUnit), (text) => readBack(text).after === "x"),
    SEEDED,
  );
  expect(readBack("8=FIX\x01\ud800\uffff").text).toBe("8=FIX\\x01\\ud800\\uffff");
});

test("static variables keep their texts, and numbers their digits", () => {
  const statics = fc.dictionary(textOf(anyCodeUnit), textOf(anyCodeUnit));
  fc.assert(
    fc.property(statics, (given) => void expect(readStatics(JSON.stringify(given))).toEqual(given)),
    SEEDED,
  );
  expect(readStatics('{"a": 9007199254740993, "b": -1.50e+3, "c": true}')).toEqual({
    a: "9007199254740993",
    b: "-1.50e+3",
    c: "true",
  });
  expect(readStatics("null")).toEqual({});
  for (const text of ["[]", '{"a":{}}', '{"a":null}', "{", "1"]) expect(() => readStatics(text)).toThrow("JSON object");
});
