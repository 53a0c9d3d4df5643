import { queryOptions, useQuery } from "@tanstack/react-query";
import type { CoverageSelectionInput } from "@tarpon/shared/contracts";
import { useEffect } from "react";
import { api, bodyOf } from "@/api/client.ts";

const POLL_MILLIS = 1000;

const coverageQuery = (json: CoverageSelectionInput) =>
  queryOptions({
    queryKey: ["statistics", "coverage", json],
    queryFn: () => bodyOf(api.coverage.$post({ json })),
    // It may add up thousands of runs.
    refetchOnWindowFocus: false,
    gcTime: 0,
  });

/** Follows the job that counts the rest of the runs, if there is one, and asks again when it is done. */
export function useCoverage(selection: CoverageSelectionInput) {
  const coverage = useQuery(coverageQuery(selection));
  const id = coverage.data?.jobId ?? "";
  const { data: job } = useQuery({
    queryKey: ["job", id],
    queryFn: () => bodyOf(api.jobs[":id"].$get({ param: { id } })),
    enabled: id !== "",
    refetchInterval: ({ state }) => (state.data?.finishedAt ? false : POLL_MILLIS),
  });
  const { refetch } = coverage;
  const doneId = job?.state === "DONE" ? job.id : undefined;
  useEffect(() => {
    if (doneId) refetch();
  }, [doneId, refetch]);
  return { coverage, job };
}
