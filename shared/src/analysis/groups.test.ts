import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { amended, causeOf, generalText, groupFailures, knownBugOffer } from "./index.ts";

const failed = (reason, action = "receive") => ({ status: "FAILED", failure: { row: 4, action, reason } });
const summed = (cases) =>
  groupFailures(cases).map(({ kind, signature, cases }) => `${cases.length} ${kind}: ${signature}`);

describe("failures of a report with no diagnosis", () => {
  it("group by what their reasons say, the largest group first", () => {
    const opening = (millis) => `"fix1" received no matching ExecutionReport within ${millis} ms.`;
    expect(
      summed([
        { status: "PASSED" },
        failed(`"fix2" received no ExecutionReport within 5 ms. It did receive: Heartbeat.`),
        failed(`${opening(5)} The nearest differs in Price, Parties[0].Role.`),
        failed(`${opening(900)} The nearest differs in Parties[3].Role, Price.`),
        failed(`${opening(5)} The nearest differs in Side. One that matches came before the checkpoint "a".`),
        failed(`${opening(5)} The service is not connected.`),
        failed("Nothing was sent: a is not logged on. Cannot connect to 127.0.0.1:5001.", "send"),
        failed("Nothing was sent: a is not logged on. Cannot connect to 127.0.0.1:5002.", "send"),
        failed('1 message came that no row matched: News on "a".', "CheckUnexpectedMessages"),
        failed('12 messages came that no row matched: News on "a".', "CheckUnexpectedMessages"),
      ]),
    ).toEqual([
      '2 differs: ExecutionReport on "fix1" differs in Parties.Role, Price.',
      "2 disconnected: send: Nothing was sent: a is not logged on. Cannot connect to ….",
      '2 unexpected: CheckUnexpectedMessages: Messages came that no row matched: News on "a".',
      '1 missing: No ExecutionReport came on "fix2".',
      '1 early: ExecutionReport came on "fix1" before the checkpoint.',
      '1 disconnected: The connection of "fix1" was down.',
    ]);
  });

  it("keep services apart whose names differ in a digit", () => {
    const down = (name) => failed(`The service "${name}" is not running.`, "send");
    expect(groupFailures([down("fix1"), down("fix2"), down("fix1")]).map(({ cases }) => cases.length)).toEqual([2, 1]);
  });
});

describe("a signature", () => {
  it("drops ids, prices and times, and keeps the numbers that say what is wrong", () => {
    expect(generalText("Order A-17 at 2026-01-02 12:30:00.5 exceeds -1,000.50 on VOD", { values: ["VOD"] })).toBe(
      "Order … at … exceeds … on …",
    );
    const kept = "Required tag missing: Side(54), field=55, HTTP 404, error code 17";
    expect(generalText(kept)).toBe(kept);
  });

  it("is the same whatever the numbers", () =>
    fc.assert(
      fc.property(fc.nat(), fc.double({ noNaN: true, min: -1e9, max: 1e9 }), (id, price) => {
        expect(generalText(`Order ORD${id}: price ${price.toFixed(3)} is off`)).toBe("Order …: price … is off");
      }),
      { seed: 1 },
    ));

  it("is one short printable line, whatever a runner stored", () => {
    const text = fc.oneof(fc.string({ unit: "binary", maxLength: 600 }), fc.constant("9-".repeat(500_000)));
    const failure = fc.oneof(
      fc.jsonValue(),
      fc.record({ reason: text, action: fc.jsonValue(), cause: fc.jsonValue() }),
    );
    fc.assert(
      fc.property(failure, (stored) => {
        expect(causeOf(stored).signature).toMatch(/^[^\p{Cc}\p{Cs}]{0,3000}$/u);
        const action = { row: 1, at: 1, diagnosis: { candidates: [] } };
        expect(amended(action, { amendments: stored })).toBe(action);
      }),
      { seed: 1 },
    );
  });
});

it("a known bug's offer says when it would excuse the order's state", () => {
  const offerFor = (name) => knownBugOffer([{ name, status: "FAILED", bugCell: { row: 2, before: "", after: "" } }]);
  expect(["OrdStatus", "LastPx"].map((name) => offerFor(name).excusesState)).toEqual([true, false]);
});
