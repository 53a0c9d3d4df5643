import fc from "fast-check";
import { expect, it } from "vitest";
import { JsonList } from "./json-list.ts";

const textOf = (list) => `[${new TextDecoder().decode(list.take())}]`;

const unit = fc.oneof(
  fc.constantFrom("a", "\x01", '"', "\\", "\n", "\x7f", "\x80", "\ud800", "€", "😀"),
  fc.integer({ min: 0, max: 0xff }).map((code) => String.fromCharCode(code)),
);
const text = fc.oneof(
  fc.string({ unit }),
  fc.tuple(unit, fc.nat(6000)).map(([piece, times]) => piece.repeat(times)),
);
const leaf = fc.oneof(text, fc.double(), fc.maxSafeInteger(), fc.constantFrom(true, false, null, undefined));
const record = fc.object({ key: fc.oneof(text, fc.constant("__proto__")), values: [leaf], maxDepth: 3 });

it("writes the same bytes as JSON.stringify, list after list", () => {
  const property = fc.property(fc.array(fc.array(record, { maxLength: 4 }), { maxLength: 3 }), (batches) => {
    const list = new JsonList();
    for (const records of batches) {
      for (const each of records) list.add(each);
      expect(list.count).toBe(records.length);
      expect(textOf(list)).toBe(JSON.stringify(records));
    }
  });
  fc.assert(property, { seed: 5, numRuns: 150 });
});

it("keeps nothing of a record that it cannot write", () => {
  const list = new JsonList();
  list.add({ id: 1 });
  expect(() => list.add({ name: "half", id: 2n })).toThrow(TypeError);
  list.add({ id: 3 });
  expect([list.count, textOf(list)]).toEqual([2, '[{"id":1},{"id":3}]']);
});
