import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  escapeLike,
  formatMicros,
  matcher,
  parseMicros,
  parseQuery,
  printQuery,
  QueryError,
  timeRangeOf,
} from "./index.ts";
import { anyMessage, anyQuery } from "./testing/arbitraries.ts";
import { oracle } from "./testing/oracle.ts";

const ORDER = {
  id: 1,
  at: Date.UTC(2025, 0, 31, 9, 30) * 1000 + 123_456,
  service: "User1",
  direction: "sent",
  from: "User1",
  to: "VENUE",
  admin: false,
  namespace: "FIX_4_4",
  name: "AddOrder",
  fields: {
    header: { MsgSeqNum: "7" },
    ClOrdID: "A1",
    OrderID: "9007199254740993",
    Price: "10.50",
    Text: "50% o'clock",
    Parties: { NoPartyIDs: [{ PartyID: "X" }, { PartyID: "Y", NoSubIDs: [{ SubID: "deep" }] }] },
  },
  raw: "35=D\x0111=A1\x01",
};

const finds = (query, message = ORDER) => matcher(parseQuery(query))(message);

describe("a query", () => {
  test.each([
    "",
    "msg_name = 'AddOrder' AND from_service = 'User1'",
    "MSG_NAME in ('Logon', 'AddOrder') and is_admin = false",
    "is_admin = 0 AND is_rejected != 'true'",
    "msg_name = 'AddOrder' OR msg_name = 'Logon' AND is_admin = true",
    "(to_service LIKE 'VEN%' OR to_service LIKE '%X') AND NOT msg_direction = 'received'",
    "msg_timestamp BETWEEN '2025-01-31 09:30' AND '2025-01-31T10:30:00.123456+01:00'",
    "msg_timestamp > '2025-01-31' AND msg_timestamp < '2025-01-31 09:30:00.124'",
    "human_msg LIKE '%ClOrdID=A1;%' AND raw_msg LIKE '%35=D_11=A1_'",
    "ClOrdID = 'A1' AND Price = 10.5 AND Price > 9 AND OrderID > 9007199254740992",
    "SubID = 'deep' AND Parties.SubID = 'deep' AND header.MsgSeqNum = 7",
    "PartyID = 'X' AND PartyID = 'Y' AND PartyID NOT IN ('Z')",
    "Text LIKE '50\\% o''%' AND Account IS NULL AND Parties IS NOT NULL",
    "NOT Account = 'X'",
  ])("finds the order: %s", (query) => expect(finds(query)).toBe(true));

  test.each([
    "(msg_name = 'AddOrder' OR msg_name = 'Logon') AND is_admin = true",
    "msg_name LIKE 'addorder' OR msg_name LIKE 'Add' OR clordid = 'A1'",
    "msg_timestamp <= '2025-01-31 09:30:00.123'",
    "Price = '10.5' OR OrderID = 9007199254740992 OR ClOrdID > 0",
    "header.ClOrdID = 'A1'",
    "PartyID <> 'X'",
    "Account <> 'X'",
    'constructor IS NOT NULL OR "__proto__" IS NOT NULL OR ClOrdID.length IS NOT NULL',
  ])("does not find the order: %s", (query) => expect(finds(query)).toBe(false));

  test.each([
    ["msg_name = Logon", 12, "Expected a value, but found Logon. Text goes in single quotes."],
    ['msg_name = "Logon"', 12, "single quotes"],
    ["msg_name = ‘Logon’", 12, "straight single quotes"],
    ["msg_nam = 'a'", 1, 'Did you mean "msg_name"?'],
    ["msg_name = 'a", 12, "never closed"],
    ["Id = 1 AND (Id = 2", 12, "This bracket is never closed."],
    ["Id = 1)", 7, "Expected AND or OR"],
    ["Id = 1 AND", 11, "the query ends"],
    ["Id = 1; DROP TABLE runs", 7, '";" has no meaning here.'],
    ["Id IN ()", 8, "Expected a value"],
    ["Id = NULL", 6, "Use IS NULL"],
    ["Id BETWEEN 1 OR 2", 14, "Expected AND"],
    ["Id LIKE 5", 9, "a pattern in single quotes"],
    ["is_admin LIKE 't%'", 10, "and not LIKE"],
    ["is_admin = 'yes'", 12, "true or false"],
    ["from_service = 1", 16, "takes text"],
    ["msg_timestamp > 2025-01-31", 17, "times go in single quotes"],
    ["msg_timestamp > '2025-02-30'", 17, "takes a time"],
    [`${"(".repeat(10_000)}Id = 1`, 34, "may nest 32 deep"],
    [`${"NOT ".repeat(10_000)}Id = 1`, 133, "may nest 32 deep"],
    [Array(201).fill("Id = 1").join(" OR "), 2001, "200 conditions"],
    [`Id LIKE '${"a".repeat(1001)}'`, 9, "1000 characters"],
    [" ".repeat(50_001), 50_001, "50000 characters"],
  ])("is refused with its place: case %#", (query, character, reason) => {
    expect(() => parseQuery(query)).toThrow(`At character ${character} of the query: `);
    expect(() => parseQuery(query)).toThrow(reason);
  });

  test("cannot be made to backtrack", () => {
    const long = { ...ORDER, raw: "a".repeat(200_000) };
    expect(finds(`raw_msg LIKE '${"%a".repeat(400)}%b'`, long)).toBe(false);
  });

  test("prints as a wizard would show it, and without the groups that one has left empty", () => {
    const query = parseQuery(`a!=1 or b in('x''y',2)and not("or".c is null)`);
    expect(printQuery(query)).toBe(`a <> 1 OR (b IN ('x''y', 2) AND NOT ("or".c IS NULL))`);
    const withEmpty = { ...query, conditions: [parseQuery(""), query.conditions[0]] };
    expect(printQuery(withEmpty)).toBe("a <> 1");
  });
});

describe("for any query", () => {
  const seeded = { seed: 5, numRuns: 1000 };

  test("its text gives the same tree", () => {
    fc.assert(
      fc.property(anyQuery, (query) => void expect(parseQuery(printQuery(query))).toEqual(query)),
      seeded,
    );
  });

  test("it finds what the oracle does, within its time range", () => {
    const outcomes = { true: 0, false: 0 };
    const property = fc.property(anyQuery, fc.array(anyMessage, { minLength: 5, maxLength: 5 }), (query, messages) => {
      const [matches, { from, to }] = [matcher(query), timeRangeOf(query)];
      for (const message of messages) {
        const expected = oracle(query, message);
        outcomes[expected]++;
        expect(matches(message)).toBe(expected);
        if (expected) expect(message.at >= from && message.at <= to).toBe(true);
      }
    });
    fc.assert(property, seeded);
    expect(Math.min(outcomes.true, outcomes.false)).toBeGreaterThan(1000);
  });

  test("a typing slip gives a tree that prints, or an error within the text", () => {
    const slip = fc.tuple(
      fc.nat(),
      fc.nat(3),
      fc.constantFrom("", "'", '"', "(", ")", ",", ".", " NOT ", "\ud800", "-"),
    );
    const property = fc.property(anyQuery, slip, (query, [at, cut, inserted]) => {
      const text = printQuery(query);
      const typed = text.slice(0, at % text.length) + inserted + text.slice((at % text.length) + cut);
      try {
        const read = parseQuery(typed);
        expect(parseQuery(printQuery(read))).toEqual(read);
      } catch (error) {
        if (!(error instanceof QueryError)) throw error;
        expect(error.start <= error.end && error.end <= typed.length).toBe(true);
      }
    });
    fc.assert(property, seeded);
  });

  test("an escaped text matches only itself", () => {
    const text = fc.string({ unit: fc.constantFrom("a", "%", "_", "\\", "😀"), maxLength: 3 });
    const property = fc.property(text, text, (wanted, other) => {
      const query = `raw_msg LIKE '${escapeLike(wanted)}'`;
      expect([wanted, other].map((raw) => finds(query, { ...ORDER, raw }))).toEqual([true, wanted === other]);
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
  });

  test("a time comes back to the microsecond", () => {
    fc.assert(
      fc.property(fc.maxSafeNat(), (micros) => parseMicros(formatMicros(micros)) === micros),
      seeded,
    );
  });
});
