import { guardCell } from "../files/csv.ts";
import { LIST_STATES, type ListResult } from "./outcome.ts";

export const SUMMARY_FILE = "bb_report.csv";

const HEADER = "Script List,Status,Num. Passed,Num. Cond. Passed,Num. Failed";

/** A name stays as Sailfish writes it, unless a spreadsheet would run it. */
function nameCell(name: string): string {
  const text = /^\s*[=+\-@＝＋－＠]/.test(name) ? guardCell(name.trimStart()) : name;
  return /^$|[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Rejected lists; finished ones by executor, newest first; running ones; waiting ones. Ties keep their order. */
export function inSummaryOrder<List extends ListResult>(lists: readonly List[], executors: readonly string[]): List[] {
  const executorRank = ({ state, executor }: List) =>
    state === "FINISHED" || state === "RUNNING" ? executors.indexOf(executor ?? "") : 0;
  const finish = ({ state, finishedAt }: List) => (state === "FINISHED" && finishedAt ? Date.parse(finishedAt) : 0);
  return lists.toSorted(
    (a, b) =>
      LIST_STATES.indexOf(a.state) - LIST_STATES.indexOf(b.state) ||
      executorRank(a) - executorRank(b) ||
      finish(b) - finish(a),
  );
}

/** Sailfish's summary. `executors` are the library's, in file order. */
export function summaryCsv(lists: readonly ListResult[], executors: readonly string[]): string {
  const rows = inSummaryOrder(lists, executors).flatMap(({ name, scripts }) => [
    `${nameCell(name)},,,,`,
    ...scripts.map((script) =>
      [nameCell(script.name), script.status ?? "", script.passed, script.conditionallyPassed, script.failed].join(),
    ),
    '"",,,,',
  ]);
  return `${[HEADER, ...rows].join("\n")}\n`;
}
