import { describeSettings, fixClient, loopbackService, SERVICE_TYPES } from "@tarpon/shared/services";
import { expect, test } from "vitest";
import { definitionOf, isSameDraft, judgeDraft, withEntry } from "./draft.ts";

const described = describeSettings(fixClient);
const set = { name: "lab", variables: { Port: "9001", word: "many" }, secrets: ["Pin"] };
const settings = {
  dictionaryName: "FIX_4_4",
  senderCompID: "A",
  targetCompID: "B",
  socketConnectHost: "h",
  socketConnectPort: "1",
};
const draftWith = (more, variables = {}) => ({
  name: "c",
  type: "FIX-Client",
  settings: { ...settings, ...more },
  variables,
});

function judged(more, variables = {}, secrets = []) {
  const notes = judgeDraft(draftWith(more, variables), { described, secrets, set, dictionaries: ["FIX_4_4"] });
  return Array.from(notes, ([name, { severity, message }]) => `${name}, ${severity}: ${message}`).join("\n");
}

test.each(SERVICE_TYPES)("a blank $type lacks just its required settings", (declaration) => {
  const own = describeSettings(declaration);
  const notes = judgeDraft(
    { name: "", type: declaration.type, settings: {}, variables: {} },
    { described: own, secrets: [] },
  );
  expect([...notes.keys()]).toEqual(own.filter(({ required }) => required).map(({ name }) => name));
});

test.each([
  [{}, {}, /^$/],
  [{ dictionaryName: " " }, {}, /^dictionaryName, error: Required.$/],
  [{ dictionaryName: "generic:fix.4.4" }, {}, /^$/],
  [{ dictionaryName: "FIX_44" }, {}, /^dictionaryName, warning: No dictionary .* Did you mean "FIX_4_4"/],
  [{ heartBtInt: "0" }, {}, /^heartBtInt, error: heartBtInt must be a whole number from 1/],
  [{ comment: "x".repeat(100_001) }, {}, /^comment, error: At most 100000/],
  [{ socketConnectPort: "" }, { socketConnectPort: " PORT " }, /^$/],
  [{ socketConnectPort: "" }, { socketConnectPort: "absent" }, /^socketConnectPort, warning: .*cannot start/],
  [{ socketConnectPort: "x" }, { socketConnectPort: "absent" }, /^socketConnectPort, error: .*not "x"/],
  [{}, { socketConnectPort: "word" }, /^socketConnectPort, warning: From the variable: .*not "many"/],
  [{}, { socketConnectPort: "" }, /^socketConnectPort, error: Name a variable/],
  [{}, { username: "pin" }, /^username, error: .*cannot take a secret variable/],
  [{}, { password: "pin" }, /^$/],
  [{}, { password: "word" }, /^password, warning: Saving makes "word" a secret/],
])("settings and bindings are judged at their field (%#)", (more, variables, expected) => {
  expect(judged(more, variables)).toMatch(expected);
});

test("a stored secret counts until it is removed", () => {
  expect(judged({}, {}, ["sslKeyStore"])).toContain("sslKeyStore has no effect");
  expect(judged({ sslKeyStore: "" }, {}, ["sslKeyStore"])).toBe("");
});

test("a draft is saved without what was typed for another type", () => {
  const draft = { ...draftWith({ password: "p" }, { username: "u" }), type: loopbackService.type };
  expect(definitionOf(draft, describeSettings(loopbackService))).toEqual({
    type: "Loopback-Service",
    settings: { dictionaryName: "FIX_4_4" },
    variables: {},
  });
});

test("a value that is cleared and typed again is no change, and a removed secret is one", () => {
  const draft = draftWith({});
  const retyped = withEntry(withEntry(settings, "senderCompID", undefined), "senderCompID", "A");
  expect(isSameDraft(draft, { ...draft, settings: retyped })).toBe(true);
  expect(isSameDraft(draft, draftWith({ password: "" }))).toBe(false);
});
