import type { Job, StatisticsExport } from "@tarpon/shared/contracts";
import { addJob } from "../../jobs/jobs.ts";
import type { JobHandler } from "../../jobs/turn.ts";
import type { Tenant } from "../../platform/platform.ts";
import { exportText, FILE_NAMES } from "./files.ts";

export async function startExport(tenant: Tenant, request: StatisticsExport): Promise<Job> {
  // Refuses now what the view would refuse. The text is lazy, so none of it is made.
  await exportText(tenant, request);
  const description = `Statistics: ${FILE_NAMES[request.view]}`;
  return tenant.transaction((tx) => addJob(tx, { kind: "statisticsExport", description, request }));
}

export const exportStatistics: JobHandler = async (turn) => {
  const request = turn.request as StatisticsExport;
  return turn.writeFile(FILE_NAMES[request.view], await exportText(turn.tenant, request));
};
