import { DEFAULT_SETTINGS } from "@tarpon/shared/contracts";
import { expect, test } from "vitest";
import { changeOf, shortened, textsOf } from "./setting-texts.ts";

const chosen = {
  ...DEFAULT_SETTINGS,
  excludedMessages: ["Heartbeat", "Market, data"],
  storeAdminMessages: false,
  retentionDays: { ...DEFAULT_SETTINGS.retentionDays, reports: 30, logs: 7 },
};

test.each([DEFAULT_SETTINGS, chosen])("every setting comes back from its text", (settings) => {
  expect(changeOf(textsOf(settings, "Desk"))).toEqual({ name: "Desk", change: settings, faults: {} });
});

test("only what was edited is sent", () => {
  expect(changeOf({ "retentionDays.logs": " ", excludedMessages: " A \n\nB\nA" }).change).toEqual({
    retentionDays: { logs: null },
    excludedMessages: ["A", "B"],
  });
});

test.each([
  ["parallelRuns", "", "Must be a whole number from 1 to 16."],
  ["parallelRuns", "0x2", "Must be a whole number from 1 to 16."],
  ["retentionDays.audit", "0", "Must be a whole number from 1 to 36,500."],
  ["precision", "-1", "Must be a number that is not negative."],
  ["name", " ", "Must not be empty."],
])("%s cannot be %j", (name, text, fault) => {
  expect(changeOf({ [name]: text })).toEqual({ change: {}, faults: { [name]: fault } });
});

test("only a shorter retention removes anything", () => {
  expect(shortened(chosen, { retentionDays: { reports: 60, logs: 3, audit: 365, events: null } })).toEqual([
    { kind: "logs", days: 3 },
    { kind: "audit", days: 365 },
  ]);
});
