import type { Dimensions } from "@tarpon/shared/contracts";
import { formatCount, formatDuration } from "@tarpon/shared/report";
import { ChevronDown, ChevronRight } from "lucide-react";
import { useState } from "react";
import { paths } from "@/shell/paths.ts";
import { Badge } from "@/ui/badge.tsx";
import { IconButton } from "@/ui/button.tsx";
import { Link } from "@/ui/link.tsx";
import { type Column, LongTable, ROW_LINK } from "@/ui/table.tsx";
import { passRate } from "../figures.ts";
import type { Filter } from "../filters/use-filter.ts";
import { CountsBar } from "../marks.tsx";

type Node = Dimensions["nodes"][number];

const keyOf = (path: readonly string[]) => JSON.stringify(path);

export function Tree({ nodes, filter }: { nodes: readonly Node[]; filter: Filter }) {
  const [folded, setFolded] = useState<readonly string[]>([]);
  const parents = new Set(nodes.map(({ path }) => keyOf(path.slice(0, -1))));
  const shown = nodes.filter(({ path }) => path.every((_, depth) => !folded.includes(keyOf(path.slice(0, depth)))));
  // The history cannot ask for all of a node's tags and any of the filter's.
  const { tags, tagMatch } = filter.query;
  const required = tagMatch === "all" || tags.length === 1 ? tags : [];

  function nameCell({ path }: Node) {
    const key = keyOf(path);
    const isFolded = folded.includes(key);
    const tag = [...new Set([...path, ...required])];
    return (
      <span className="flex items-center gap-1" style={{ paddingLeft: 20 * (path.length - 1) }}>
        <span className="relative z-1 flex w-6.5 shrink-0">
          {parents.has(key) && (
            <IconButton
              icon={isFolded ? ChevronRight : ChevronDown}
              label={`Levels under ${path.join(" / ")}`}
              aria-expanded={!isFolded}
              onClick={() => setFolded(isFolded ? folded.filter((other) => other !== key) : [...folded, key])}
            />
          )}
        </span>
        <Link
          href={paths.statistics("history", { ...filter.address, tag, match: "all" })}
          title={path.join(" / ")}
          className={`${ROW_LINK} truncate`}
        >
          {path.at(-1)}
        </Link>
      </span>
    );
  }

  const columns: Column<Node>[] = [
    { header: "Tag", width: "w-[20%]", cell: nameCell },
    { header: "Cases", cell: (node) => <CountsBar counts={node} /> },
    { header: "Pass rate", width: "w-22", align: "right", cell: passRate },
    { header: "Runs", width: "w-20", align: "right", cell: ({ runs }) => formatCount(runs) },
    { header: "Failed runs", width: "w-24", align: "right", cell: ({ failedRuns }) => formatCount(failedRuns) },
    {
      header: "Incomplete",
      width: "w-24",
      align: "right",
      cell: ({ brokenRuns }) => (brokenRuns > 0 ? <Badge tone="bad">{formatCount(brokenRuns)}</Badge> : "0"),
    },
    { header: "Duration", width: "w-32", align: "right", cell: ({ seconds }) => formatDuration(seconds) },
  ];
  return <LongTable label="Results by tag" columns={columns} rows={shown} keyOf={({ path }) => keyOf(path)} />;
}
