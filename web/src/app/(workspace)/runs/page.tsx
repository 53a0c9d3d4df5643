"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import type { Run } from "@tarpon/shared/contracts";
import { ListChecks } from "lucide-react";
import Link from "next/link";
import { isLive, runsQuery } from "@/api/queries.ts";
import { CaseBar, describeCases, RunBadge, RunDuration } from "@/features/run-status.tsx";
import { StopRun } from "@/features/stop-run.tsx";
import { paths } from "@/shell/paths.ts";
import { Button, ButtonLink } from "@/ui/button.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, ROW_LINK, RowActions, Table } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { ReportDownloads } from "./report-downloads.tsx";

function Cases({ run }: { run: Run }) {
  const cause = run.status !== "EXECUTED" && run.problems.find(({ severity }) => severity === "error");
  return (
    <span className="flex items-center gap-3">
      <CaseBar run={run} className="w-20" />
      <span className="truncate text-muted">{cause ? cause.message : describeCases(run)}</span>
    </span>
  );
}

const COLUMNS: Column<Run>[] = [
  { header: "Run", width: "w-20", cell: ({ number }) => <span className="text-muted">#{number}</span> },
  {
    header: "Matrix",
    width: "w-[18%]",
    cell: ({ id, matrix }) => (
      <Link href={paths.report(id)} prefetch={false} title={matrix.name} className={ROW_LINK}>
        {matrix.name}
      </Link>
    ),
  },
  { header: "Result", width: "w-36", cell: (run) => <RunBadge run={run} /> },
  { header: "Cases", cell: (run) => <Cases run={run} /> },
  {
    header: "Environment",
    width: "w-28",
    cell: ({ environment }) => environment?.name ?? <span className="text-muted">Its own</span>,
  },
  { header: "Duration", width: "w-26", align: "right", cell: (run) => <RunDuration run={run} /> },
  { header: "Queued", width: "w-32", align: "right", cell: ({ createdAt }) => <Time at={createdAt} /> },
  {
    header: "Actions",
    hideHeader: true,
    width: "w-24",
    cell: (run) => (
      <RowActions>
        {isLive(run) ? <StopRun run={run} size="small" /> : <ReportDownloads run={run} compact />}
      </RowActions>
    ),
  },
];

export default function RunsPage() {
  const runs = useInfiniteQuery(runsQuery());
  return (
    <Page title="Runs">
      <Loaded query={runs} what="the runs">
        {(rows) =>
          rows.length > 0 ? <Table label="Runs" columns={COLUMNS} rows={rows} keyOf={({ id }) => id} /> : <NoRuns />
        }
      </Loaded>
      {runs.hasNextPage && (
        <Button className="my-4 self-center" busy={runs.isFetchingNextPage} onClick={() => runs.fetchNextPage()}>
          Show older runs
        </Button>
      )}
    </Page>
  );
}

function NoRuns() {
  return (
    <EmptyState
      icon={ListChecks}
      title="No runs yet"
      action={<ButtonLink href={paths.scripts()}>Go to the test scripts</ButtonLink>}
    >
      Run a test script, and its progress and its report appear here.
    </EmptyState>
  );
}
