import { expect, test } from "vitest";
import { scoreOf } from "../../analysis/index.ts";
import { explain, suspectToOpen } from "./suspects.ts";

const candidate = (messageId, kind, features) => ({
  messageId,
  features,
  score: scoreOf(features),
  cause: { kind, messageId, sentence: `About ${messageId}`, signature: kind },
});
const modelOf = (weights) => ({ format: 1, marks: 1, weights });
const CANDIDATES = [
  candidate(1, "differs", { sameType: 3 }),
  candidate(2, "rejected", { reject: 1 }),
  candidate(3, "unrelated", { taken: 1 }),
];

function seen(options, cause = CANDIDATES[0].cause, candidates = CANDIDATES) {
  const explanation = explain({ format: 1, cause, candidates }, {}, options);
  const order = explanation.suspects.map(({ messageId }) => messageId).join("");
  return [order, explanation.source, explanation.cause?.kind, suspectToOpen(explanation)?.messageId];
}

test.each([
  ["without a model", {}, ["123", "run", "differs", 1]],
  ["with the model of the run", { model: modelOf({}) }, ["123", "run", "differs", 1]],
  ["with a model that prefers rejects", { model: modelOf({ reject: 40 }) }, ["213", "model", "rejected", 2]],
  ["with a model that prefers an unrelated one", { model: modelOf({ taken: 40 }) }, ["132", "run", "differs", 1]],
  ["with a mark against the model", { model: modelOf({ taken: 40 }), markedId: 2 }, ["213", "mark", "rejected", 2]],
  ["with a mark on an unrelated message", { markedId: 3 }, ["312", "mark", undefined, 3]],
  ["with a mark on one that was not ranked", { markedId: 9 }, ["9123", "mark", undefined, 9]],
])("the order, the cause and the open message %s", (_, options, expected) => {
  expect(seen(options)).toEqual(expected);
});

test("a similar message that was not ranked comes last, with its fields", () => {
  const verifications = [7, 2].map((messageId) => ({ messageId, fields: [{ name: `Of${messageId}` }] }));
  const { suspects } = explain({ format: 1, cause: CANDIDATES[0].cause, candidates: CANDIDATES }, { verifications });
  expect(suspects.map(({ messageId, fields }) => fields?.[0].name ?? messageId)).toEqual([1, "Of2", 3, "Of7"]);
});

test("no model overrules a lost connection", () => {
  expect(seen({ model: modelOf({ reject: 40 }) }, { kind: "disconnected" })).toEqual(["213", "run", "disconnected", 2]);
});

test("an unrelated message is not opened as if it were the cause", () => {
  expect(seen({}, { kind: "missing" }, CANDIDATES.slice(2))).toEqual(["3", "run", "missing", undefined]);
});
