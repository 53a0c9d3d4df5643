import fc from "fast-check";
import { COLUMNS, OPERATORS } from "../model.ts";
import { formatMicros } from "../times.ts";

// Few names and values, so that queries and messages often meet.

export const EPOCH = Date.UTC(2025, 0, 31) * 1000;

const NUMBERS = ["0", "-0", "0.0", "1", "01", "+1", "1.", "1.0", "1.50", "1.5", ".5", "0.5", "-1.5", "10", "100"];
const LONG_NUMBERS = ["9007199254740992", "9007199254740993"];
const TEXTS = ["", "a", "A1", "ab", "a b", "a%", "a_b", "it's", 'a"b', "a\\", "a\nb", "é", "😀", "true", "null", "1e1"];
const NAMES = ["Id", "Price", "Legs", "in", "msg_name", "two words", "__proto__"];

const text = fc.constantFrom(...TEXTS, ...NUMBERS, ...LONG_NUMBERS);
const label = fc.constantFrom("a", "ab", "A1", "10", 'a"b', "sent");
const time = fc.nat(40).map((step) => EPOCH + step * 250);

const fieldsOf = (value) =>
  fc.array(fc.tuple(fc.constantFrom(...NAMES), value), { maxLength: 4 }).map(Object.fromEntries);
const flat = fieldsOf(fc.oneof({ weight: 6, arbitrary: text }, fc.constant(null), fc.array(text, { maxLength: 2 })));
const nested = (inner) => fieldsOf(fc.oneof(text, text, inner, fc.array(inner, { maxLength: 2 })));

export const anyMessage = fc
  .tuple(
    fc.record({
      id: fc.nat(),
      at: time,
      service: label,
      direction: fc.constantFrom("sent", "received"),
      from: label,
      to: label,
      admin: fc.boolean(),
      namespace: label,
      name: label,
      fields: nested(nested(flat)),
      raw: fc.oneof(
        text,
        fc.tuple(text, text).map(([first, second]) => `10=${first}\x011=${second}\x01`),
      ),
    }),
    fc.constantFrom({}, {}, { rejected: "" }, { rejected: "garbled" }),
  )
  .map(([message, rejection]) => ({ ...message, ...rejection }));

const literal = (type, texts) => texts.map((text) => ({ type, text }));
const truth = literal("boolean", fc.constantFrom("true", "false"));
const LITERALS = {
  time: literal("text", time.map(formatMicros)),
  boolean: truth,
  text: literal("text", fc.oneof(label, text, fc.constantFrom("Id=a", "received"))),
  field: fc.oneof(literal("text", text), literal("number", fc.constantFrom(...NUMBERS, ...LONG_NUMBERS)), truth),
};
const piece = fc.constantFrom(
  "%",
  "%",
  "%",
  "_",
  "a",
  "b",
  "1",
  "0",
  ".",
  "\\",
  "\\%",
  "\\_",
  '"',
  "Id=",
  "0=",
  "; ",
  "{",
  "null",
);
const pattern = literal(
  "text",
  fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join("")),
);

function valuesFor(type, operator) {
  if (operator.endsWith("NULL")) return fc.constant([]);
  if (operator.endsWith("LIKE")) return fc.tuple(pattern);
  if (operator.endsWith("IN")) return fc.array(LITERALS[type], { minLength: 1, maxLength: 3 });
  return operator.endsWith("BETWEEN") ? fc.tuple(LITERALS[type], LITERALS[type]) : fc.tuple(LITERALS[type]);
}

const subject = fc.oneof(
  fc.constantFrom(...Object.keys(COLUMNS), "msg_timestamp", "human_msg").map((column) => ({ column })),
  fc.array(fc.constantFrom(...NAMES), { minLength: 1, maxLength: 2 }).map((field) => ({ field })),
);

const rule = subject.chain((subject) => {
  const type = subject.field ? "field" : COLUMNS[subject.column].type;
  const pruned = OPERATORS[type].filter((operator) => ["=", "IN", "LIKE"].includes(operator));
  return fc
    .constantFrom(...OPERATORS[type], ...pruned, ...pruned)
    .chain((operator) => valuesFor(type, operator).map((values) => ({ kind: "rule", subject, operator, values })));
});

const groupOf = (condition) =>
  fc
    .tuple(fc.constantFrom("AND", "OR"), fc.array(condition, { minLength: 1, maxLength: 3 }))
    .map(([join, conditions]) => ({ kind: "group", join: conditions.length > 1 ? join : "AND", conditions }));
const conditionOf = (inner) =>
  fc.oneof(
    { weight: 4, arbitrary: rule },
    groupOf(inner),
    inner.map((condition) => ({ kind: "not", condition })),
  );

export const anyQuery = groupOf(conditionOf(conditionOf(rule)));
