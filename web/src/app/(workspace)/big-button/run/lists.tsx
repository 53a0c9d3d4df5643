import { keepPreviousData, useQuery } from "@tanstack/react-query";
import type { BigButtonView, BigButtonViewQuery } from "@tarpon/shared/contracts";
import { SearchX } from "lucide-react";
import { useEffect, useMemo } from "react";
import { ViewSearch } from "@/features/view-search.tsx";
import { useViewState } from "@/shell/view-state.ts";
import { ErrorNotice } from "@/ui/notice.tsx";
import { Segmented } from "@/ui/segmented.tsx";
import { EmptyState, LoadingState } from "@/ui/states.tsx";
import { LongTable } from "@/ui/table.tsx";
import { bigButtonQuery } from "../queries.ts";
import { LIST_COLUMNS, type Row } from "./list-columns.tsx";

/** With more, only the list that the reader opens shows its scripts, and only those are fetched. */
const MOST_UNFOLDED_SCRIPTS = 300;

const FEW_ROWS = 8;

const SHOWN = [
  { value: "all", label: "All" },
  { value: "failed", label: "Not passed" },
] as const;

interface Filter {
  onlyFailed: boolean;
  search: string;
  folds: boolean;
  openLine?: number;
}

function rowsOf(
  run: BigButtonView,
  detail: BigButtonView | undefined,
  { onlyFailed, search, folds, openLine }: Filter,
): Row[] {
  const words = search.toLowerCase().match(/\S+/g) ?? [];
  const matches = (text: string) => words.every((word) => text.toLowerCase().includes(word));
  const scriptsByLine = new Map(detail?.lists.map(({ line, scripts }) => [line, scripts]));
  return run.lists.flatMap((list): Row[] => {
    const isOpen = !folds || list.line === openLine;
    const scripts = ((isOpen && scriptsByLine.get(list.line)) || []).filter(
      ({ name, outcome }) => (!onlyFailed || outcome === "FAILED") && matches(`${list.name} ${name}`),
    );
    const isWanted = scripts.length > 0 || ((!onlyFailed || list.outcome === "FAILED") && matches(list.name));
    return isWanted
      ? [{ list, isOpen: folds ? isOpen : undefined }, ...scripts.map((script) => ({ list, script }))]
      : [];
  });
}

export function Lists({ run }: { run: BigButtonView }) {
  const view = useViewState();
  const shown = view.oneOf("scripts", ["all", "failed"]);
  const [search, onlyFailed] = [view.get("search") ?? "", shown === "failed"];
  const folds = run.scripts.total > MOST_UNFOLDED_SCRIPTS && !onlyFailed && !search;
  const openLine = run.lists.find(({ line }) => folds && String(line) === view.get("list"))?.line;
  const wanted: BigButtonViewQuery = { scripts: shown, list: openLine };
  const isNeeded = !folds || openLine !== undefined;
  const detail = useQuery({ ...bigButtonQuery(run.id, wanted), enabled: isNeeded, placeholderData: keepPreviousData });

  // A long answer is asked for seldom, but must not lag behind the end.
  const isBehind = isNeeded && run.state === "FINISHED" && detail.data !== undefined && detail.data.state !== run.state;
  const { refetch } = detail;
  useEffect(() => {
    if (isBehind) refetch();
  }, [isBehind, refetch]);

  const rows = useMemo(
    () => rowsOf(run, detail.data, { onlyFailed, search, folds, openLine }),
    [run, detail.data, onlyFailed, search, folds, openLine],
  );
  // The problems take the room, so the page scrolls rather than leave a long table a slit.
  const isBelowProblems = run.scripts.failed > 0 && rows.length > FEW_ROWS;
  return (
    <>
      <div className="flex shrink-0 flex-wrap items-center gap-2 border-b px-5 py-2">
        <ViewSearch name="search" label="Search lists and scripts" className="w-72" />
        <Segmented
          label="Scripts"
          value={shown}
          choices={SHOWN}
          onChange={(chosen) => view.replace({ scripts: chosen === "all" ? undefined : chosen })}
        />
      </div>
      {isNeeded && detail.error && <ErrorNotice error={detail.error} />}
      <div className={`flex flex-1 flex-col ${isBelowProblems ? "min-h-[65vh]" : "min-h-48"}`}>
        {rows.length > 0 ? (
          <LongTable
            key={`${shown} ${search}`}
            label="Lists and scripts"
            columns={LIST_COLUMNS}
            rows={rows}
            keyOf={({ list, script }) => String((script ?? list).line)}
          />
        ) : detail.isSuccess && !detail.isPlaceholderData ? (
          <EmptyState icon={SearchX} title="No script matches" />
        ) : (
          !detail.error && <LoadingState what="the scripts" />
        )}
      </div>
    </>
  );
}
