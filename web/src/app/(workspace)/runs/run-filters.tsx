import { useQuery } from "@tanstack/react-query";
import type { RunOutcome } from "@tarpon/shared/contracts";
import { X } from "lucide-react";
import { environmentsQuery, type RunFilter } from "@/api/queries.ts";
import { ViewSearch } from "@/features/view-search.tsx";
import { useViewState } from "@/shell/view-state.ts";
import { Button } from "@/ui/button.tsx";
import { Select } from "@/ui/fields.tsx";
import { Segmented } from "@/ui/segmented.tsx";

const OUTCOMES: { value: RunOutcome | "all"; label: string }[] = [
  { value: "all", label: "All" },
  { value: "unfinished", label: "Queue" },
  { value: "passed", label: "Passed" },
  { value: "failed", label: "Failed cases" },
  { value: "broken", label: "Could not run" },
  { value: "stopped", label: "Stopped" },
];

export function useRunFilter(): RunFilter {
  const view = useViewState();
  const outcome = OUTCOMES.find(({ value }) => value === view.get("outcome"))?.value;
  return {
    outcome: outcome === "all" ? undefined : outcome,
    search: view.get("search"),
    tag: view.get("tag"),
    matrixId: view.get("matrix"),
    environmentId: view.get("environment"),
  };
}

/** `matrixName` is that of the filter's one matrix, where it is known. */
export function RunFilters({ filter, matrixName }: { filter: RunFilter; matrixName?: string }) {
  const view = useViewState();
  const { data: environments = [] } = useQuery(environmentsQuery);
  return (
    <div className="flex shrink-0 flex-wrap items-center gap-2 border-b px-5 py-2">
      {filter.matrixId ? (
        <Button icon={X} title="Show the runs of every matrix" onClick={() => view.push({ matrix: undefined })}>
          <span className="max-w-56 truncate">Only {matrixName ?? "one matrix"}</span>
        </Button>
      ) : (
        <ViewSearch name="search" label="Search by matrix" className="w-72" />
      )}
      <Segmented
        label="Result"
        value={filter.outcome ?? "all"}
        choices={OUTCOMES}
        onChange={(outcome) => view.replace({ outcome: outcome === "all" ? undefined : outcome })}
      />
      <Select
        aria-label="Environment"
        className="w-44"
        value={filter.environmentId ?? ""}
        options={[
          { value: "", label: "Any environment" },
          ...environments.map(({ id, name }) => ({ value: id, label: name })),
        ]}
        onChange={({ currentTarget }) => view.replace({ environment: currentTarget.value })}
      />
      <ViewSearch name="tag" label="Tag" className="w-40" />
    </div>
  );
}
