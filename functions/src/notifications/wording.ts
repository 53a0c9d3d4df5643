import { formatCount, outcomeOfRun, plural, type Verdict } from "@tarpon/shared/report";
import type { Letter, LetterTable } from "./letter.ts";
import type { Links } from "./links.ts";
import type { Counts, News, Results } from "./news.ts";

const ENDINGS: Record<Verdict, string> = {
  PASSED: "passed",
  CONDITIONALLY_PASSED: "passed conditionally",
  FAILED: "failed",
};
const COUNT_COLUMNS = ["Passed", "Cond. passed", "Failed"];

const countsOf = ({ passed, conditionallyPassed, failed }: Counts) => [passed, conditionallyPassed, failed];

/** One line that says what happened: the end of a subject, and an entry of a webhook's log. */
export function headlineOf({ type, payload }: News): string {
  if (type === "run.finished") return `Run #${payload.number}, ${payload.matrix}: ${outcomeOfRun(payload).label}`;
  if (type === "schedule.failed") {
    return `Schedule ${payload.schedule.name} ${payload.queued ? "is still waiting to start" : "could not start"}`;
  }
  const bigButton = `Big Button #${payload.bigButton.number}`;
  if (type === "big_button.finished") return `${bigButton} ${ENDINGS[payload.verdict]}: ${payload.bigButton.library}`;
  const ending = `${payload.level === "list" ? "Script list" : "Script"} ${payload.name} ${ENDINGS[payload.verdict]}`;
  return payload.action === "interrupt" ? `${ending}, and interrupted ${bigButton}` : `${ending} in ${bigButton}`;
}

function totalsOf({ cases, scriptCount, failedScriptCount }: Results): string {
  const [passed, conditionally, failed] = countsOf(cases).map(formatCount);
  const scripts = plural(scriptCount, "script");
  const ofScripts = failedScriptCount > 0 ? `${formatCount(failedScriptCount)} of ${scripts} did not pass` : scripts;
  return `${ofScripts}. Cases: ${passed} passed, ${conditionally} passed conditionally, ${failed} failed.`;
}

const noteOfCut = (shown: number, all: number) =>
  shown < all
    ? `These are ${shown} of ${formatCount(all)}, the failed ones before others. The portal has all.`
    : undefined;

function tablesOf({ lists, listCount, scripts, scriptCount }: Results): LetterTable[] {
  return [
    {
      title: "Script lists",
      columns: ["List", "Executor", "Status", ...COUNT_COLUMNS],
      rows: lists.map((list) => ({
        cells: [list.name, list.executor ?? "", list.status, ...countsOf(list)],
        verdict: list.failedScripts > 0 ? "FAILED" : undefined,
      })),
      note: noteOfCut(lists.length, listCount),
    },
    {
      title: "Scripts",
      columns: ["List", "Script", "Status", ...COUNT_COLUMNS, "Cause"],
      rows: scripts.map((script) => ({
        cells: [script.list, script.name, script.status ?? "Not reached", ...countsOf(script), script.cause ?? ""],
        verdict: script.verdict,
      })),
      note: noteOfCut(scripts.length, scriptCount),
    },
  ];
}

export type Story = Omit<Letter, "prefix" | "postfix" | "footer">;

/** Undefined for news that is not mailed. Its verdict chooses the recipients. */
export function storyOf(news: News, links: Links): (Story & { verdict: Verdict }) | undefined {
  const { type, payload } = news;
  if (type === "run.finished") return undefined;
  const headline = headlineOf(news);
  if (type === "schedule.failed") {
    const due = `${payload.dueAt.slice(0, 16).replace("T", " ")} UTC`;
    const fate = payload.queued ? "will start when its runners are free" : "was not started";
    const paragraphs = [`The library ${payload.library} was due at ${due}, and ${fate}.`, payload.cause];
    const link = { label: "Open the schedules", url: links.schedules };
    return { headline, verdict: "FAILED", paragraphs, link, tables: [] };
  }
  const { bigButton, verdict } = payload;
  const link = { label: "Open the Big Button", url: links.bigButton(bigButton.id) };
  if (type === "big_button.finished") {
    return { headline, verdict, paragraphs: [payload.error ?? "", totalsOf(payload)], link, tables: tablesOf(payload) };
  }
  if (payload.action === "interrupt") {
    const paragraphs = [`The library ${bigButton.library} has the action interrupt on that row. No more of it runs.`];
    // Whatever the row's own verdict, the rest of the library does not run.
    return { headline, verdict: "FAILED", paragraphs, link, tables: [] };
  }
  const paragraphs = [
    `The library ${bigButton.library} asks for this mail. It shows what had ended by then in that row's list.`,
  ];
  return { headline, verdict, paragraphs, link, tables: tablesOf(payload) };
}

export const TEST_STORY: Story = {
  headline: "Test mail",
  paragraphs: ["This address gets mail about Big Buttons. This one is only a test: nothing has run."],
  tables: [],
};
