import type { RunSummary } from "./model.ts";
import { type ReportSource, SECTIONS, type Section } from "./parts.ts";
import { type ReadOptions, StoredReport } from "./stored-report.ts";

/** An object's JSON without its closing brace, so that members can be streamed after it. */
const opened = (object: object) => JSON.stringify(object).slice(0, -1);

async function* listOf(report: StoredReport, order: number, section: Section): AsyncIterable<string> {
  yield `"${section}":[`;
  let separator = "";
  for (const info of report.partsOf(order)) {
    const part = info[section] > 0 ? await report.read(info) : undefined;
    if (!part) continue;
    yield separator + part.json(section).slice(1, -1);
    separator = ",\n";
  }
  yield "]";
}

/** report.json, as docs/reports.md describes it. */
export async function* renderJson(
  summary: RunSummary,
  store: ReportSource,
  options?: ReadOptions,
): AsyncIterable<string> {
  const report = await StoredReport.open(store, summary, options);
  const { cases: _, ...run } = report.summary;
  yield `${opened(run)},\n"cases":[`;
  for (const [index, testCase] of report.cases.entries()) {
    const { actions: actionCount, ...rest } = { actions: undefined, ...testCase };
    yield `${index > 0 ? "," : ""}\n${opened({ ...rest, actionCount })}`;
    for (const section of SECTIONS) {
      yield ",\n";
      yield* listOf(report, testCase.order, section);
    }
    yield "}";
  }
  yield '],\n"outsideCases":{';
  yield* listOf(report, 0, "messages");
  yield ",\n";
  yield* listOf(report, 0, "serviceEvents");
  yield `},\n"gaps":${JSON.stringify(report.gaps())}}\n`;
}
