import { caseSummarySchema, idSchema, runSchema, summaryOfRun } from "@tarpon/shared/contracts";
import { toRunResult } from "@tarpon/shared/report";
import type { ShowFlags } from "../commands/show.ts";
import { BAD_INPUT, CommandError, printResult } from "../output.ts";
import { connect, listAll } from "./connect.ts";
import { clearReports, downloadReports } from "./reports.ts";

export async function showRun(runId: string, flags: ShowFlags): Promise<void> {
  if (!idSchema.safeParse(runId).success) {
    throw new CommandError("That is not a run's id. `tarpon run --server` prints one, as does the API.", BAD_INPUT);
  }
  const api = await connect(flags.server);
  const run = await api.get(`/runs/${runId}`, runSchema);
  const result = toRunResult(summaryOfRun(run, await listAll(api, `/runs/${runId}/cases`, caseSummarySchema)), runId);
  if (flags.out) {
    clearReports(flags.out);
    await downloadReports(api, runId, flags.out);
  }
  printResult(result, flags);
}
