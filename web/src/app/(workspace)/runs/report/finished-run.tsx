import { useMutation, useQuery } from "@tanstack/react-query";
import type { Run } from "@tarpon/shared/contracts";
import { openReportPage, ReportViewer } from "@tarpon/shared/report/viewer";
import "@tarpon/shared/report/viewer.css";
import { RotateCw } from "lucide-react";
import { api, hrefOf, request } from "@/api/client.ts";
import { useStartRun } from "@/features/start-run.ts";
import { Button } from "@/ui/button.tsx";
import { Title } from "@/ui/page.tsx";
import { Loaded } from "@/ui/states.tsx";
import { ReportDownloads } from "../report-downloads.tsx";
import { RunFacts, RunPage } from "./run-page.tsx";

async function openReport(id: string) {
  const page = await request(
    hrefOf(api.runs[":id"].reports[":format"].$path({ param: { id, format: "html" }, query: {} })),
  );
  return openReportPage(await page.text());
}

/** The viewer of the offline report, reading the very file that a download gives. */
export function FinishedRun({ run }: { run: Run }) {
  const report = useQuery({
    queryKey: ["report", run.id],
    queryFn: () => openReport(run.id),
    // A finished run's report never changes, and is too big to keep once its page is left.
    staleTime: "static",
    gcTime: 0,
    structuralSharing: false,
  });
  const actions = (
    <>
      <RunAgain run={run} />
      <ReportDownloads run={run} />
    </>
  );

  if (!report.data) {
    return (
      <RunPage run={run} actions={actions}>
        <Loaded query={report} what="the report">
          {() => null}
        </Loaded>
      </RunPage>
    );
  }
  const tools = (
    <>
      <RunFacts run={run} />
      {actions}
    </>
  );
  return (
    <div className="min-h-0 flex-1">
      <Title>{run.matrix.name}</Title>
      <ReportViewer report={report.data} tools={tools} />
    </div>
  );
}

function RunAgain({ run: { matrix, environment, options } }: { run: Run }) {
  const startRun = useStartRun();
  const again = useMutation({ mutationFn: (call: Parameters<typeof startRun>) => startRun(...call) });
  const [matrixId, environmentId] = [matrix.id, environment?.id];
  if (!matrixId || !environmentId) return null;
  return (
    <Button
      size="small"
      icon={RotateCw}
      title="Run the latest version of the matrix, with the same options"
      busy={again.isPending}
      onClick={() => again.mutate([matrixId, environmentId, { options }])}
    >
      Run again
    </Button>
  );
}
