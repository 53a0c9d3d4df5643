import fc from "fast-check";
import { expect, test } from "vitest";
import { periodOf } from "./periods.ts";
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

test("a period is read in both of Sailfish's forms, and holds the whole of its last second", () => {
  const seconds = fc.integer({ min: 0, max: 4e9 });
  const check = (second) => {
    const time = new Date(second * 1000).toISOString();
    const [year, month, day] = time.slice(0, 10).split("-");
    const clock = time.slice(11, 19);
    const period = { from: time, to: new Date(second * 1000 + 1000).toISOString() };
    for (const [text, format] of [
      [`${day}${month}${year}-${clock}`, "ddMMyyyy-HH:mm:ss"],
      [`${year}-${month}-${day} ${clock}`, "yyyy-MM-dd HH:mm:ss"],
    ]) {
      expect(periodOf({ from: text, to: text }, format)).toEqual(period);
    }
  };
  fc.assert(fc.property(seconds, check), SEEDED);
  for (const from of [undefined, "30022026-00:00:00", "01012026-24:00:00", "2026-01-01"]) {
    expect(() => periodOf({ from, to: "01012030-00:00:00" }, "ddMMyyyy-HH:mm:ss")).toThrow("from: must be a time");
  }
  expect(() => periodOf({ from: "02012026-00:00:00", to: "01012026-00:00:00" }, "ddMMyyyy-HH:mm:ss")).toThrow("before");
});
