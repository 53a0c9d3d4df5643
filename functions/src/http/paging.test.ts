import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { BY_POSITION, MAX_PAGE_BYTES, readCursor, toBoundedPage, writeCursor } from "./paging.ts";

test("a cursor gives back its position, and needs no escaping in a URL", () => {
  const position = fc.tuple(fc.string({ unit: "binary" }), fc.maxSafeInteger());
  const survives = fc.property(position, (given) => {
    expect(writeCursor(given)).toMatch(/^[\w-]+$/);
    expect(readCursor(writeCursor(given), z.tuple([z.string(), z.int()]))).toEqual(given);
  });
  fc.assert(survives, { seed: 5 });
});

test("any other cursor is refused by name", () => {
  const foreign = fc.jsonValue().filter((value) => !Number.isSafeInteger(value));
  const refused = fc.property(foreign, (value) => {
    expect(() => readCursor(writeCursor(value), BY_POSITION)).toThrow(/^cursor: /);
  });
  fc.assert(refused, { seed: 5 });
  expect(() => readCursor("%%%", BY_POSITION)).toThrow(/^cursor: /);
});

test("a page of big items ends early, but never empty", () => {
  const itemsOf = (bytes) => [1, 2, 3].map((id) => ({ id, text: "x".repeat(bytes) }));
  const pageOf = (bytes) => toBoundedPage(itemsOf(bytes), { limit: 10 }, ({ id }) => id);
  const outline = ({ items, nextCursor }) => [items.length, readCursor(nextCursor, BY_POSITION)];
  expect([10, MAX_PAGE_BYTES * 0.4, MAX_PAGE_BYTES].map(pageOf).map(outline)).toEqual([
    [3, undefined],
    [2, 2],
    [1, 1],
  ]);
});
