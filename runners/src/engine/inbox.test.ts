import { compareMessages, FilterMessage } from "@tarpon/shared/compare";
import { Big, Char, MapMessage, TypedNumber } from "@tarpon/shared/message";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Inbox } from "./inbox.ts";

const options = { tolerance: { precision: Big("1e-10") }, failUnexpected: "N" };

function listOf(messages, inbox = new Inbox()) {
  for (const [id, message] of messages.entries()) inbox.add("s", id, { direction: "received", admin: false, message });
  return inbox.listOf("s", false);
}

const order = (fields) => new MapMessage("Order", "", new Map(Object.entries(fields)));
const filterOf = (fields) => new FilterMessage("Order", "", {}, new Map(Object.entries(fields)));

// Values that loose equality ties together across types and spellings.
const VALUES = [
  ...["1", "01", "1.0", "+1", "1e0", "1L", " 1", "-0", "0", "2", "a", "A", "true", "Y", "49", "97", ""],
  ...[0, 1, 2, 49, 97, 1n, 2n, true, null, new Char("1"), new Char("a"), Big("1.00"), new TypedNumber("Double", 1)],
];

test("the index never hides a message that a plain scan would match", () => {
  const messages = fc
    .subarray(VALUES, { minLength: 1, maxLength: 4 })
    .chain((values) => fc.array(fc.constantFrom(...values), { minLength: 12, maxLength: 30 }));
  let narrowings = 0;
  fc.assert(
    fc.property(messages, fc.constantFrom(...VALUES), fc.nat(3), fc.boolean(), (values, expected, from, isNested) => {
      const nest = (make, value) => make(isNested ? { Part: make({ Id: value }) } : { Id: value });
      const list = listOf(values.map((value) => nest(order, value)));
      const filter = nest(filterOf, expected);
      const narrowed = list.narrow(filter, from);
      if (!narrowed) return;
      narrowings++;
      const matches = (position) => compareMessages(list.items[position].message, filter, options).status === "PASSED";
      expect(narrowed.filter(matches)).toEqual([...values.keys()].slice(from).filter(matches));
    }),
    { seed: 1, numRuns: 5000 },
  );
  expect(narrowings).toBeGreaterThan(1000);
});

test("an id narrows any number of messages to its own, those that came since included", () => {
  const inbox = new Inbox();
  const list = listOf(
    Array.from({ length: 5000 }, (_, index) => order({ Side: "1", Id: `id${index}` })),
    inbox,
  );
  const filter = filterOf({ Side: "1", Id: "id77" });
  expect(list.narrow(filter, 0)).toEqual([77]);
  listOf([order({ Side: "1", Id: "id77" })], inbox);
  expect(list.narrow(filter, 0)).toEqual([77, 5000]);
  expect(list.narrow(filter, 78)).toEqual([5000]);
});

test("a list that overflowed cannot be judged", () => {
  const inbox = new Inbox(2);
  const list = listOf([order({}), order({}), order({})], inbox);
  expect(() => inbox.throwIfOverflowed(list)).toThrow("over 2 messages");
});
