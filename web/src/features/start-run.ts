import { useQueryClient } from "@tanstack/react-query";
import type { Run, RunOptionsInput } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { useRouter } from "next/navigation";
import { api, bodyOf } from "@/api/client.ts";
import { runQuery } from "@/api/queries.ts";
import { paths } from "@/shell/paths.ts";
import { toast } from "@/ui/toasts.tsx";

export interface RunChoices {
  options?: RunOptionsInput;
  tags?: string[];
  autostart?: boolean;
  paused?: boolean;
}

/** Gives a function that goes to the page of a run that was just queued. */
export function useOpenRun() {
  const router = useRouter();
  const client = useQueryClient();
  return (run: Run) => {
    client.setQueryData(runQuery(run.id).queryKey, run);
    router.push(paths.report(run.id));
  };
}

/** Gives a function that queues a run of a matrix's latest version and goes to its page. */
export function useStartRun() {
  const startRuns = useStartRuns();
  return (matrixId: string, environmentId: string, choices?: RunChoices) =>
    startRuns([{ id: matrixId }], environmentId, choices);
}

/** Gives a function that queues a run of each matrix, all or none, and goes to the run or to the queue. */
export function useStartRuns() {
  const router = useRouter();
  const openRun = useOpenRun();
  return async (chosen: readonly { id: string; version?: number }[], environmentId: string, choices?: RunChoices) => {
    const request = { ...choices, environment: { id: environmentId } };
    const matrices = chosen.map(({ id, version }) => ({ id, version }));
    const [matrix, another] = matrices;
    if (matrix && !another) return openRun(await bodyOf(api.runs.$post({ json: { ...request, matrix } })));
    const { runs } = await bodyOf(api.runs.batch.$post({ json: { ...request, matrices } }));
    toast.done(`Queued ${plural(runs.length, "run")}.`);
    router.push(paths.runs());
  };
}
