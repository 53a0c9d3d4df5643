import { useInfiniteQuery } from "@tanstack/react-query";
import type { BugFigures } from "@tarpon/shared/contracts";
import { formatCount, plural } from "@tarpon/shared/report";
import { Bug } from "lucide-react";
import { useViewState } from "@/shell/view-state.ts";
import { Badge } from "@/ui/badge.tsx";
import { Link } from "@/ui/link.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { type Column, ROW_LINK } from "@/ui/table.tsx";
import { BugBadge } from "../cases/case-panel.tsx";
import { Muted } from "../cases/cells.tsx";
import { ExportMenu } from "../export-button.tsx";
import { FilterBar } from "../filters/filter-bar.tsx";
import { useFilter } from "../filters/use-filter.ts";
import { When } from "../marks.tsx";
import { bugsQuery } from "../queries.ts";
import { PagedTable, Results, Summary } from "../results.tsx";
import { useReproduced } from "./reproduced.tsx";

function State({ bug: { lastReproducedAt, lastCheckedAt } }: { bug: BugFigures }) {
  if (lastReproducedAt && lastReproducedAt < lastCheckedAt) return <Badge tone="info">Reproduced earlier</Badge>;
  return <BugBadge reproduced={lastReproducedAt !== null} />;
}

const columnsOf = (hrefOf: (bug: BugFigures) => string): Column<BugFigures>[] => [
  { header: "Category", width: "w-[17%]", cell: ({ categories }) => <Muted>{categories.join(" / ") || "None"}</Muted> },
  {
    header: "Bug",
    cell: (bug) => (
      <Link href={hrefOf(bug)} title={bug.subject} className={ROW_LINK}>
        {bug.subject}
      </Link>
    ),
  },
  { header: "State", width: "w-46", cell: (bug) => <State bug={bug} /> },
  {
    header: "Reproduced",
    width: "w-34",
    align: "right",
    cell: ({ reproduced, notReproduced }) => `${formatCount(reproduced)} of ${formatCount(reproduced + notReproduced)}`,
  },
  {
    header: "Last reproduced",
    width: "w-38",
    align: "right",
    cell: ({ lastReproducedAt }) => lastReproducedAt && <When at={lastReproducedAt} />,
  },
  { header: "Last checked", width: "w-40", align: "right", cell: ({ lastCheckedAt }) => <When at={lastCheckedAt} /> },
];

export function BugList() {
  const view = useViewState();
  const filter = useFilter("30d");
  const { reproduced, choice } = useReproduced();
  const request = { ...filter.query, reproduced };
  const query = useInfiniteQuery(bugsQuery(request));
  const exports = {
    Bugs: { view: "bugs", ...request },
    "Cases with their bugs": { view: "bugCases", ...request },
  } as const;
  const columns = columnsOf(({ key, subject, categories }) =>
    view.hrefWith({ bug: key, subject, category: categories }),
  );
  return (
    <Page title="Known bugs" context={<FilterBar filter={filter} />} actions={<ExportMenu of={exports} />}>
      <Summary>
        {choice}
        {query.data && <strong>{plural(query.data.total, "bug")}</strong>}
      </Summary>
      <Results query={query} what="the known bugs">
        {({ items }) =>
          items.length === 0 ? (
            <EmptyState icon={Bug} title="No known bug matches">
              A bug is listed once a run has checked a value that names it, with Expected(…).Bug(…).
            </EmptyState>
          ) : (
            <PagedTable
              label="Known bugs"
              what="bugs"
              query={query}
              columns={columns}
              rows={items}
              keyOf={({ key }) => key}
            />
          )
        }
      </Results>
    </Page>
  );
}
