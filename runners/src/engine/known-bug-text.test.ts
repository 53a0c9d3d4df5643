import { knownBugOffer } from "@tarpon/shared/analysis";
import { describe, expect, test } from "vitest";
import { rowsOf } from "../../../test-support/matrices.ts";
import { seeded } from "../../../test-support/seeded.ts";
import { run } from "./testing/runs.ts";

// The loopback service gives back what is sent, so each case sends a message and holds it against its filter.

const onLoop = (action, cells) => ({ "#action": action, "#service_name": "loop", "#message_type": "Order", ...cells });

/** A `trial` has the rows of a filter, and for each of its messages the rows that send it. */
async function runTrials(trials, message, options) {
  const rows = [];
  const starts = trials.map((trial) => {
    rows.push({ "#action": "Test case start" }, ...(trial.before ?? []), ...trial[message]);
    const start = rows.length + 2;
    rows.push(...trial.filter, { "#action": "Test case end" });
    return start;
  });
  const { cases, actions } = await run(rows, options);
  const receives = actions.filter(({ action }) => action === "receive");
  const reasons = cases.flatMap(({ failure }) =>
    failure && !/received no/.test(failure.reason) ? failure.reason : [],
  );
  expect(reasons).toEqual([]);
  return receives.map((action, index) => ({ ...action, start: starts[index] }));
}

const offerOf = (action, subject) => knownBugOffer(action.verifications[0].fields, subject);

function pasted(trial, action, subject) {
  const { cells, unexcused } = offerOf(action, subject);
  expect(unexcused, JSON.stringify(trial)).toEqual([]);
  const filter = structuredClone(trial.filter);
  for (const { row, column, text } of cells) filter[row - action.start][column] = text;
  return { ...trial, filter };
}

async function expectStatuses(trials, statuses, options) {
  for (const [message, status] of Object.entries(statuses)) {
    const actions = await runTrials(trials, message, options);
    expect(actions).toHaveLength(trials.length);
    const others = trials.filter((_, index) => actions[index].status !== status);
    expect(others.slice(0, 2), `The ${message} message should be ${status}`).toEqual([]);
  }
}

/** Returns the trials with their cells pasted. */
async function prove(trials, options, subject = () => undefined) {
  await expectStatuses(trials, { right: "PASSED" }, options);
  const failed = await runTrials(trials, "wrong", options);
  const mended = trials.map((trial, index) => pasted(trial, failed[index], subject()));
  await expectStatuses(mended, { wrong: "CONDITIONALLY_PASSED", right: "PASSED", third: "FAILED" }, options);
  return mended;
}

describe("a pasted known-bug cell excuses the wrong value, passes the right one and fails a third", () => {
  const AWKWARD = [..."ab1 x*#\"'\\“”{}$%,;[]()\t\n\u00a0\u0001é\u0301", "😀", "${a}", "#{f()}", "\\u0041", "null"];
  /** Written here without the product's own quoting. */
  const textCell = (text) =>
    `#{toString("${text.replace(/[^a-z]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)}")}`;

  test("for random types, cells and places", async () => {
    const { int, pick, shuffled } = seeded(1);
    const awkward = () => Array.from({ length: int(0, 6) }, () => pick(AWKWARD)).join("");
    const digits = (count) => Array.from({ length: count }, () => int(1, 9)).join("");
    const SENT = {
      Text: () => pick([textCell(awkward()), `w${int(0, 99)}`, `0${int(0, 9)}`, `${int(0, 9)}.0`]),
      Side: () => pick(["BUY", "SELL", "3", "Z", '"']),
      Qty: () => `${pick([int(-9, 9), int(-(2 ** 31), 2 ** 31 - 1), -(2 ** 31)])}`,
      Serial: () => pick([digits(18), `-${digits(3)}`, "9223372036854775807", "-9223372036854775808"]),
      Price: () => `${pick(["", "-"])}${digits(pick([1, 3, 22]))}.${digits(pick([1, 2, 9]))}${pick(["", "00"])}`,
      Ratio: () => pick([`${int(1, 99) / 7}`, `${int(1, 9)}e-5`, `${int(1, 9)}e30`, `${int(1, 99)}`]),
      Flag: () => pick(["Y", "N"]),
      At: () => `2025-01-${int(10, 31)}T09:30:${pick(["00", "07", "07.250", "07.123456789"])}`,
      Tags: () => `["${pick(["a", "b,", "\\\\"])}", "t${int(0, 9)}"]`,
      Serials: () => `[${int(1, 9)}, ${digits(15)}]`,
    };
    const ABSENT = "";
    /** Cells that pass `right` alone. `${o}` has it too. */
    const cellsFor = (field, right) => {
      if (right === ABSENT) return ["#", "#{Empty()}", `\${o.${field}}`, "x == null"];
      const cells = [right, `\${o.${field}}`, `x == \${o.${field}}`, `#{Expected(\${o.${field}})}`];
      if (/^w\d+$/.test(right)) cells.push(`Regexp[\\w${right.slice(1)}|x|"]`, `(x).endsWith("${right}");`);
      if (right === "BUY" || right === "SELL") cells.push(`x == ${right}`);
      if (field === "Flag") cells.push(`x == ${right === "Y" ? "TRUE" : "FALSE"}`);
      if (field === "Qty") cells.push(`x >= ${right} && x <= ${right}`, `\${o.Qty} + 0`);
      if (field === "Price") cells.push("#{Precision(${o.Price}, 0)}", "${o.Price} + 0.00000000001B");
      return cells;
    };

    const trials = Array.from({ length: 100 }, () => {
      const field = pick(Object.keys(SENT));
      const values = new Set(field === "Flag" || int(0, 2) === 0 ? [ABSENT] : []);
      while (values.size < 3) values.add(SENT[field]());
      const [right, wrong, third] = shuffled([...values]);
      const cell = pick(cellsFor(field, right));
      const before = [onLoop("send", { "#reference": "o", "#service_name": "other", [field]: right })];
      const name = field === "Text" ? pick(["Text", "Symbol", "Name"]) : field;
      const rows = (action, text) => {
        if (name !== "Name") return [onLoop(action, { Id: "a", [name]: text })];
        const [one, two] = [`${action}1`, `${action}2`];
        const legs = [
          { "#reference": one, Size: "1", Name: "other" },
          { "#reference": two, Size: "2", Name: text },
        ];
        return [...legs, onLoop(action, { Legs: `[${shuffled([one, two]).join(", ")}]` })];
      };
      const sent = { right: rows("send", right), wrong: rows("send", wrong), third: rows("send", third) };
      return { before, filter: rows("receive", cell), ...sent };
    });
    await prove(trials, {}, () => pick([undefined, awkward()]));
  });

  const trialOf = (filter, right, wrong, third, before = "") => {
    const rows = (action, lines) => rowsOf(lines.replace(/^(?=.*$(?!\n))/m, `${action} | Id: a | `));
    const sent = { right: rows("send", right), wrong: rows("send", wrong), third: rows("send", third) };
    return { before: before ? rowsOf(before) : [], filter: rows("receive", filter), ...sent };
  };

  test("and reads as a tester would write it", async () => {
    const cases = [
      [["Qty: 10", "Qty: 10", "Qty: 9", "Qty: 8"], '#{Expected(10).Bug("Qty is 9", 9)}'],
      [["Side: BUY", "Side: 1", "Side: SELL", "Side: 3"], '#{Expected("1").Bug("Side is 2", "2")}'],
      [["Text: a", "Text: a", "Qty: 1", "Text: b"], '#{Expected("a").BugEmpty("Text is missing")}'],
      [["Text: #", "Qty: 1", "Text: a", "Text: b"], '#{ExpectedEmpty().Bug("Text is a", "a")}'],
      [["#fail_unexpected: Y", "Qty: ", "Qty: 1", "Qty: 2"], '#{ExpectedEmpty().Bug("Qty is 1", 1)}'],
      [
        ["Price: ${o.Price}", "Price: 2.5", "Price: 2.40", "Price: 2", "send | ref: o | on: other | Price: 2.5"],
        '#{Expected(${o.Price}).Bug("Price is 2.40", 2.40)}',
      ],
      [
        ["Qty: x > 9", "Qty: 77", "Qty: 9", "Qty: 8"],
        '#{Expected(true).Bug("Qty is 9", "known").Actual(x == 9 ? "known" : (x > 9))}',
      ],
      [
        ['Qty: #{Expected(10).Bug("old", 7)}', "Qty: 10", "Qty: 9", "Qty: 8"],
        '#{Expected(10).Bug("old", 7).Bug("Qty is 9", 9)}',
      ],
      [
        ["Price: 10 | #double_precision: Price=0.5", "Price: 10.4", "Price: 11", "Price: 11.1"],
        '#{Expected(#{Precision(10, 0.5)}).Bug("Price is 11", 11)}',
      ],
    ];
    const mended = await prove(cases.map(([cells]) => trialOf(...cells)));
    const written = mended.map(({ filter }) => Object.values(filter[0]).find((text) => text.startsWith("#{")));
    expect(written).toEqual(cases.map(([, text]) => text));
  });

  test("with several fields, a filter from elsewhere, a component's row and a number that came as text", () =>
    prove([
      trialOf("Qty: 1 | Text: *", "Qty: 1 | Text: a", "Qty: 2", "Qty: 3"),
      trialOf("Qty: ${v.Q}", "Qty: 1", "Qty: 2", "Qty: 3", 'SetVariables | ref: v | Q: #{Expected(1).Bug("b", 7)}'),
      trialOf(" | ref: i | Market: M\nInstrument: [i] | Symbol: S", "Market: M | Symbol: S", "Symbol: T", "Symbol: U"),
      trialOf("Text: #{toInteger(5)}", "Text: 5.0", "Text: 6", "Text: 7"),
      trialOf("Ratio: 0.1 + 0.2", "Ratio: 0.3", "Ratio: 0.4", "Ratio: 0.5"),
      trialOf("Legs: * | Qty: 1", " | ref: s | Size: 1\nLegs: [s] | Qty: 1", "Qty: 1", "Qty: 2"),
    ]));

  test("within the run's comparison precision", () =>
    prove([trialOf("Price: 10", "Price: 10.01", "Price: 11", "Price: 12")], { precision: "0.05" }));
});

test.each([
  ["a secret", "send | Password: a\nreceive | Password: b"],
  ["a java: cell", "send | Qty: 1\nreceive | Qty: java:5/2"],
  ["a condition that gives no answer", "send | Qty: 1\nreceive | Qty: x + 1"],
  ["a value off its step", "send | Qty: 7\nreceive | Qty: 10 | #system_precision: Qty=5"],
  ["a cell that judges something else", "send | Qty: 7\nreceive | Qty: #{Expected(1).Actual(2)}"],
  ["a condition with a known bug", 'send | Qty: 7\nreceive | Qty: #{Expected(1).Bug("b", 2).Actual(x + 1)}'],
  ["a filter that other rows can read", "send | Qty: 1\nreceive | #reference_to_filter: f | Qty: 2"],
  ["a list with surplus items", 'send | Tags: ["a", "b"]\nreceive | Tags: ["c"]'],
  ["a missing entry", "send | Id: a\n | ref: e | Size: 1\nreceive | Legs: [e]"],
  [
    "a part that was sent",
    " | ref: e | Size: 1\nsend | on: other | Legs: [e]\n | ref: s | Size: 2\nsend | Legs: [s]\nreceive | Legs: [e]",
  ],
  [
    "a part that is sent later",
    " | ref: s | Size: 2\nsend | Legs: [s]\n | ref: e | Size: 1\nreceive | Legs: [e]\nsend | Legs: [e]",
  ],
  [
    "a part that is read later",
    " | ref: s | Size: 2\nsend | Legs: [s]\n | ref: e | Size: 1\nreceive | Legs: [e]\nsend | Qty: ${e.Size}",
  ],
  [
    "a part that stands for two entries",
    " | ref: s | Size: 1\n | ref: t | Size: 2\nsend | Legs: [s, t]\n | ref: e | Size: 1\nreceive | Legs: [e, e]",
  ],
])("no cell is offered for %s", async (_, lines) => {
  const { actions } = await run(`Test case start\n${lines}\nTest case end`);
  const { cells, unexcused } = offerOf(actions.find(({ action }) => action === "receive"));
  expect(cells).toEqual([]);
  expect(unexcused).toHaveLength(1);
});
