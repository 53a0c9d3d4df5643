import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import type { Environment, StoredDocument } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import Link from "next/link";
import { matrixCheckQuery, runsQuery } from "@/api/queries.ts";
import { RunBadge } from "@/features/run-status.tsx";
import { paths } from "@/shell/paths.ts";
import { Notice } from "@/ui/notice.tsx";
import { PanelSection } from "@/ui/page.tsx";
import { ProblemList } from "@/ui/problem-list.tsx";
import { Loaded } from "@/ui/states.tsx";
import { Time } from "@/ui/time.tsx";

const RECENT_RUNS = 5;
const LISTED_CASES = 200;

export function ScriptDetails({ matrix, environment }: { matrix: StoredDocument; environment?: Environment }) {
  return (
    <>
      {environment ? (
        <Check matrix={matrix} environment={environment} />
      ) : (
        <Notice tone="info">Create an environment to check and run this matrix.</Notice>
      )}
      <RecentRuns matrix={matrix} />
    </>
  );
}

function Check({ matrix, environment }: { matrix: StoredDocument; environment: Environment }) {
  const check = useQuery(matrixCheckQuery(matrix, environment.id));
  return (
    <Loaded query={check} what="the check of this matrix">
      {({ problems, cases }) => {
        const errors = problems.filter(({ severity }) => severity === "error").length;
        return (
          <>
            {errors > 0 ? (
              <Notice tone="bad">
                Cannot run in {environment.name}: {plural(errors, "error")}.
              </Notice>
            ) : (
              <Notice tone={problems.length > 0 ? "warn" : "good"}>
                Ready to run in {environment.name}
                {problems.length > 0 && `, with ${plural(problems.length, "warning")}`}.
              </Notice>
            )}
            {problems.length > 0 && <ProblemList problems={problems} file={matrix.fileName} />}
            {cases.length > 0 && (
              <PanelSection title={plural(cases.length, "case")}>
                {cases.slice(0, LISTED_CASES).map(({ id, description, matrixOrder, row }) => (
                  <li key={row} className="flex gap-3 px-3 py-2">
                    <span className="min-w-3 text-right text-muted tabular-nums">{matrixOrder || ""}</span>
                    <span className="wrap-anywhere">
                      <span className="block font-medium">{id}</span>
                      <span className="text-muted">{description}</span>
                    </span>
                  </li>
                ))}
                {cases.length > LISTED_CASES && (
                  <li className="px-3 py-2 text-muted">and {cases.length - LISTED_CASES} more</li>
                )}
              </PanelSection>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

function RecentRuns({ matrix }: { matrix: StoredDocument }) {
  const { data: runs } = useInfiniteQuery(runsQuery(matrix.id));
  if (!runs?.length) return null;
  return (
    <PanelSection title="Recent runs">
      {runs.slice(0, RECENT_RUNS).map((run) => (
        <li key={run.id}>
          <Link href={paths.report(run.id)} className="flex items-center gap-3 px-3 py-2 hover:bg-panel">
            <span className="min-w-8 font-medium tabular-nums">#{run.number}</span>
            <RunBadge run={run} />
            <span className="flex-1 text-muted">version {run.matrix.version}</span>
            <Time at={run.createdAt} />
          </Link>
        </li>
      ))}
    </PanelSection>
  );
}
