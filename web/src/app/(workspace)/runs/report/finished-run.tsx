import { useQuery } from "@tanstack/react-query";
import { type Run, summaryOfRun } from "@tarpon/shared/contracts";
import { type Cell, ReportViewer, StoredReport, sourceOfPage } from "@tarpon/shared/report/viewer";
import "@tarpon/shared/report/viewer.css";
import { Archive } from "lucide-react";
import { useRouter } from "next/navigation";
import { allPages, api, bodyOf, hrefOf, request } from "@/api/client.ts";
import { statusOf } from "@/api/errors.ts";
import { chooseEnvironment } from "@/features/environment-choice.tsx";
import { describeCases } from "@/features/run-status.tsx";
import { paths } from "@/shell/paths.ts";
import { Title } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { DeleteRun } from "../delete-run.tsx";
import { ReportDownloads, reportHref } from "../report-downloads.tsx";
import { RunAgain } from "../run-again.tsx";
import { partsOnDemand } from "./report-source.ts";
import { RunHeading, RunStrip } from "./run-page.tsx";
import { RunStatistics } from "./run-statistics.tsx";
import { useMarking } from "./use-marking.ts";

async function fetchPart(id: string, name: string): Promise<Uint8Array | undefined> {
  try {
    const response = await request(hrefOf(api.runs[":id"].parts[":name"].$path({ param: { id, name } })));
    return new Uint8Array(await response.arrayBuffer());
  } catch (error) {
    // The report declares a missing part itself. Any other failure may pass, and must not count as one.
    if (statusOf(error) === 404) return undefined;
    throw error;
  }
}

async function openReport(run: Run): Promise<StoredReport> {
  const { id } = run;
  const [contents, cases] = await Promise.all([
    bodyOf(api.runs[":id"].parts.$get({ param: { id } })),
    allPages((query) => bodyOf(api.runs[":id"].cases.$get({ param: { id }, query }))),
  ]);
  const source = partsOnDemand(contents, {
    part: (name) => fetchPart(id, name),
    whole: async () => sourceOfPage(await (await request(reportHref(id, "html"))).text()),
  });
  return StoredReport.open(source, summaryOfRun(run, cases));
}

/** The viewer of the offline report, reading the same stored parts. */
export function FinishedRun({ run }: { run: Run }) {
  const router = useRouter();
  const report = useQuery({
    queryKey: ["report", run.id],
    queryFn: () => openReport(run),
    // A finished run's report never changes, and is too big to keep once its page is left.
    staleTime: "static",
    gcTime: 0,
    structuralSharing: false,
  });
  const { marking, model } = useMarking(
    run.id,
    report.data?.parts.some(({ failedActions }) => failedActions > 0) ?? false,
  );
  const { id: matrixId, version } = run.matrix;
  const linkToCell = (cell: Cell) => (matrixId && version ? paths.editor(matrixId, { version, ...cell }) : undefined);
  const isRemoved = statusOf(report.error) === 404;

  /** The mended matrix is to be checked, and run, where it failed. */
  function openEditor(href: string) {
    if (run.environment?.id) chooseEnvironment(run.environment.id);
    router.push(href);
  }

  return (
    <>
      <Title>{run.matrix.name}</Title>
      <RunStrip run={run}>
        <RunStatistics run={run} />
        <RunAgain run={run} isCleanedUp={isRemoved} />
        {!isRemoved && <ReportDownloads run={run} />}
        <DeleteRun run={run} onDeleted={() => router.push(paths.runs())} />
      </RunStrip>
      {!report.data && <RunHeading run={run} />}
      {isRemoved ? (
        <EmptyState icon={Archive} title="Only the result is kept">
          {report.error?.message}
          <br />
          Its cases: {describeCases(run) || "none"}.
        </EmptyState>
      ) : (
        <Loaded query={report} what="the report">
          {(opened) => (
            <div className="min-h-0 flex-1">
              <ReportViewer
                report={opened}
                stopRequested={run.stopRequested}
                linkToCell={linkToCell}
                openLink={openEditor}
                marking={marking}
                model={model}
              />
            </div>
          )}
        </Loaded>
      )}
    </>
  );
}
