import { useQuery } from "@tanstack/react-query";
import type { Environment, StoredDocument } from "@tarpon/shared/contracts";
import { formatCount, plural } from "@tarpon/shared/report";
import { Eye, Pencil, SlidersHorizontal } from "lucide-react";
import { useState } from "react";
import { matrixCheckQuery } from "@/api/queries.ts";
import { RunDialog } from "@/features/run-dialog.tsx";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { Button, ButtonLink } from "@/ui/button.tsx";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import { PanelSection, SidePanel } from "@/ui/page.tsx";
import { ProblemList } from "@/ui/problem-list.tsx";
import { Loaded } from "@/ui/states.tsx";
import { scriptQuery } from "./queries.ts";
import { RecentRuns, Versions } from "./script-history.tsx";

const FIRST_CASES = 8;
const MOST_CASES = 200;

export function ScriptPanel({ id, environment, onClose }: { id: string; environment?: Environment; onClose(): void }) {
  const script = useQuery(scriptQuery(id));
  const mayEdit = useMay("tester");
  const [isChoosing, setChoosing] = useState(false);
  return (
    <SidePanel title={script.data?.name ?? "Test script"} onClose={onClose}>
      <Loaded query={script} what="the test script">
        {(matrix) => (
          <>
            <div className="flex gap-2">
              <ButtonLink href={paths.editor(id)} icon={mayEdit ? Pencil : Eye}>
                {mayEdit ? "Edit" : "View"}
              </ButtonLink>
              {mayEdit && environment && (
                <Button icon={SlidersHorizontal} onClick={() => setChoosing(true)}>
                  Run with options…
                </Button>
              )}
            </div>
            {mayEdit && environment && <Check matrix={matrix} environment={environment} />}
            <RecentRuns matrix={matrix} />
            <Versions matrix={matrix} />
            {isChoosing && environment && (
              <RunDialog matrices={[matrix]} environment={environment} onClose={() => setChoosing(false)} />
            )}
          </>
        )}
      </Loaded>
    </SidePanel>
  );
}

function Check({ matrix, environment }: { matrix: StoredDocument; environment: Environment }) {
  const check = useQuery(matrixCheckQuery(matrix, environment.id));
  const [limit, setLimit] = useState(FIRST_CASES);
  return (
    <Loaded query={check} what="the check of this matrix">
      {({ problems, cases, plannedCases }) => {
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
            {problems.length > 0 && (
              <ProblemList
                problems={problems}
                file={matrix.fileName}
                linkTo={({ file, row, column }) =>
                  row && file === matrix.fileName
                    ? paths.editor(matrix.id, { row, column: column?.toString() })
                    : undefined
                }
              />
            )}
            {cases.length > 0 && (
              <PanelSection title={plural(plannedCases, "case")}>
                {cases.slice(0, limit).map(({ id, description, matrixOrder, row }) => (
                  <li key={row}>
                    <Link
                      href={paths.editor(matrix.id, { row })}
                      title={description}
                      className="flex gap-3 px-3 py-1.5 hover:bg-panel"
                    >
                      <span className="min-w-3 text-right text-muted tabular-nums">{matrixOrder || ""}</span>
                      <span className="truncate">
                        <span className="mr-2 font-medium">{id}</span> <span className="text-muted">{description}</span>
                      </span>
                    </Link>
                  </li>
                ))}
                {plannedCases > limit && (
                  <li className="px-3 py-1.5 text-muted">
                    {limit < MOST_CASES ? (
                      <button type="button" className="link" onClick={() => setLimit(MOST_CASES)}>
                        Show more
                      </button>
                    ) : (
                      `and ${formatCount(plannedCases - limit)} more`
                    )}
                  </li>
                )}
              </PanelSection>
            )}
          </>
        );
      }}
    </Loaded>
  );
}
