import { useQueryClient } from "@tanstack/react-query";
import type { RunOptionsInput } from "@tarpon/shared/contracts";
import { useRouter } from "next/navigation";
import { api, bodyOf } from "@/api/client.ts";
import { runQuery } from "@/api/queries.ts";
import { paths } from "@/shell/paths.ts";

/** Gives a function that queues a run and goes to its page. */
export function useStartRun() {
  const router = useRouter();
  const client = useQueryClient();
  return async (matrixId: string, environmentId: string, options?: RunOptionsInput) => {
    const json = { matrix: { id: matrixId }, environment: { id: environmentId }, options };
    const run = await bodyOf(api.runs.$post({ json }));
    client.setQueryData(runQuery(run.id).queryKey, run);
    router.push(paths.report(run.id));
  };
}
