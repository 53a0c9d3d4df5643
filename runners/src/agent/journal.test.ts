import { MAX_REQUEST_BYTES, runnerReportSchema } from "@tarpon/shared/contracts";
import { expect, test } from "vitest";
import { Journal } from "./journal.ts";

const ID = "00000000-0000-4000-8000-000000000000";

function journalWith({ failures = 0 } = {}) {
  const [reports, faults] = [[], []];
  async function post(_path, report) {
    expect(Buffer.byteLength(JSON.stringify(report))).toBeLessThan(MAX_REQUEST_BYTES);
    reports.push(runnerReportSchema.parse(report));
    if (failures-- > 0) throw new Error("The answer was lost.");
  }
  const journal = new Journal({
    api: { post },
    processId: ID,
    logError: (_doing, error) => faults.push(error.message),
  });
  const log = (message) => journal.log(ID, { service: "client", at: 1, level: "INFO" }, () => message);
  return { journal, reports, faults, log };
}

test("a report whose answer was lost goes again as it was, before any news", async () => {
  const { journal, reports, faults, log } = journalWith({ failures: 1 });
  log("one");
  await journal.flush();
  log("two");
  await journal.close({ sendRest: true });
  expect(reports.map(({ number, logs }) => `${number} ${logs.map(({ message }) => message)}`)).toEqual([
    "1 one",
    "1 one",
    "2 two",
  ]);
  expect(faults).toEqual(["The answer was lost."]);
});

test("a flood of long lines fits the requests, and what finds no room is counted", async () => {
  const { journal, reports, faults, log } = journalWith();
  for (let line = 0; line < 5007; line++) log(line < 600 ? "€".repeat(5000) : `${line}`);
  await journal.close({ sendRest: true });
  const lines = reports.flatMap(({ logs }) => logs);
  expect([lines.length, faults]).toEqual([5001, []]);
  expect(lines.slice(-2)).toMatchObject([
    { message: "4999" },
    { level: "WARN", message: expect.stringContaining("7 lines") },
  ]);
});
