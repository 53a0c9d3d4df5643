import { setTimeout } from "node:timers/promises";
import type { ApiClient } from "@tarpon/shared/client";
import { type Coverage, coverageAnswerSchema, idSchema, jobSchema } from "@tarpon/shared/contracts";
import type { CoverageFlags } from "../commands/coverage.ts";
import { BAD_INPUT, CommandError } from "../output.ts";
import { connect } from "../remote/connect.ts";

const POLL_MILLIS = 500;

function selectionOf({ run: runId, bigButton: bigButtonId, tag: tags }: CoverageFlags): object {
  if (tags) return { tags };
  const id = runId ?? bigButtonId;
  if (id === undefined) throw new CommandError("With --server, give --run, --big-button or --tag.", BAD_INPUT);
  if (!idSchema.safeParse(id).success) throw new CommandError(`"${id}" is not an id.`, BAD_INPUT);
  return runId ? { runId } : { bigButtonId };
}

async function waitForJob(api: ApiClient, id: string): Promise<void> {
  for (;;) {
    const { state, error } = await api.get(`/jobs/${id}`, jobSchema);
    if (state === "FAILED") throw new CommandError(`The runs could not be counted. ${error}`);
    if (state === "DONE") return;
    await setTimeout(POLL_MILLIS);
  }
}

export async function remoteCoverage(server: string, flags: CoverageFlags): Promise<Coverage> {
  const selection = selectionOf(flags);
  const api = await connect(server);
  const ask = () => api.post("/coverage", selection, coverageAnswerSchema);
  const first = await ask();
  if (first.jobId) await waitForJob(api, first.jobId);
  const { jobId: _, ...coverage } = first.jobId ? await ask() : first;
  return coverage;
}
