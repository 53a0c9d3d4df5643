import type { CaseRun } from "@tarpon/shared/contracts";
import { paths } from "@/shell/paths.ts";
import type { Filter } from "./filters/use-filter.ts";

export const runCasesHref = (run: string) => paths.statistics("history", { run });

export const caseInReportHref = (runId: string, order: number) => `${paths.report(runId)}#case=${order}`;

export const caseHistoryHref = ({ id, type, repeat }: Pick<CaseRun, "id" | "type" | "repeat">, matrix: string) =>
  paths.statistics("case", { id, type: type === "TestCase" ? undefined : type, repeat: String(repeat), matrix });

export const dayRunsHref = (day: string, { address }: Filter) =>
  paths.statistics("history", { ...address, period: undefined, from: day, to: day });
