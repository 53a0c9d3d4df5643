import type { BigButtonList, BigButtonScript } from "@tarpon/shared/contracts";
import { formatDuration } from "@tarpon/shared/report";
import { ChevronDown, ChevronRight } from "lucide-react";
import { CaseBar, describeCases } from "@/features/run-status.tsx";
import { paths } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Link } from "@/ui/link.tsx";
import { type Column, ROW_LINK } from "@/ui/table.tsx";
import { describeScripts, lookOfList, lookOfScript } from "../outcomes.ts";
import { LookBadge, ScriptBar } from "../progress.tsx";

/** A list, or one of its scripts. */
export interface Row {
  list: BigButtonList;
  script?: BigButtonScript;
  /** Undefined where lists do not fold. */
  isOpen?: boolean;
}

/** Shades the whole row, of which a cell knows nothing else. */
const BAND = "before:absolute before:inset-0 before:bottom-px before:-z-1 before:bg-panel";

function ListName({ list: { line, name }, isOpen }: Row) {
  const view = useViewState();
  if (isOpen === undefined) {
    return (
      <span title={name} className={`${BAND} font-semibold`}>
        {name}
      </span>
    );
  }
  const Chevron = isOpen ? ChevronDown : ChevronRight;
  return (
    <button
      type="button"
      title={name}
      aria-expanded={isOpen}
      className={`${BAND} flex max-w-full items-center gap-1.5 font-semibold after:absolute after:inset-0`}
      onClick={() => view.replace({ list: isOpen ? undefined : line })}
    >
      <Chevron className="size-3.5 shrink-0 text-muted" />
      <span className="truncate">{name}</span>
    </button>
  );
}

function ScriptName({ script: { name, runId, cause } }: { script: BigButtonScript }) {
  return (
    <span title={name} className="pl-5">
      {runId ? (
        <Link href={paths.report(runId)} title={cause ?? name} className={ROW_LINK}>
          {name}
        </Link>
      ) : (
        name
      )}
    </span>
  );
}

function Progress({ list, script }: Row) {
  const scripts = describeScripts(list.scriptCounts, list.outcome !== null);
  const text = script
    ? [script.cause, describeCases(script)].filter(Boolean).join(" · ")
    : scripts && `Scripts: ${scripts}`;
  return (
    <span className="flex items-center gap-3">
      {script ? (
        <CaseBar run={script} className={script.runId ? "w-16" : "invisible w-16"} />
      ) : (
        <ScriptBar counts={list.scriptCounts} className="w-16" />
      )}
      <span title={script?.cause ?? undefined} className={script?.cause ? "truncate" : "truncate text-muted"}>
        {text}
      </span>
    </span>
  );
}

function Executor({ list, script }: Row) {
  if (script) return script.executor !== list.executor && script.executor;
  return list.executor ?? (list.pinnedTo && <span className="text-muted">Only {list.pinnedTo}</span>);
}

export const LIST_COLUMNS: Column<Row>[] = [
  {
    header: "List and script",
    width: "w-[24%]",
    cell: (row) => (row.script ? <ScriptName script={row.script} /> : <ListName {...row} />),
  },
  {
    header: "Result",
    width: "w-40",
    cell: ({ list, script }) => <LookBadge look={script ? lookOfScript(script) : lookOfList(list)} />,
  },
  { header: "Progress", cell: (row) => <Progress {...row} /> },
  { header: "Executor", width: "w-[11%]", cell: (row) => <Executor {...row} /> },
  {
    header: "Duration",
    width: "w-26",
    align: "right",
    cell: ({ script }) => script?.seconds != null && formatDuration(script.seconds),
  },
  {
    header: "Run",
    width: "w-22",
    align: "right",
    cell: ({ script }) => script?.runNumber && <span className="text-muted">#{script.runNumber}</span>,
  },
];
