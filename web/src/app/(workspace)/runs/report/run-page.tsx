import type { Run } from "@tarpon/shared/contracts";
import type { ReactNode } from "react";
import { RunBadge } from "@/features/run-status.tsx";
import { Page } from "@/ui/page.tsx";

export function RunFacts({ run: { number, matrix, environment, options } }: { run: Run }) {
  const facts = [
    `Run #${number}`,
    matrix.version && `version ${matrix.version}`,
    environment && `in ${environment.name}`,
    options.range && `only cases ${options.range}`,
  ];
  const text = facts.filter(Boolean).join(" · ");
  return (
    <span title={text} className="max-w-80 truncate text-muted text-xs">
      {text}
    </span>
  );
}

/** The frame of a run whose report is not up: the viewer brings a title bar of its own. */
export function RunPage({ run, actions, children }: { run: Run; actions: ReactNode; children: ReactNode }) {
  const context = (
    <>
      <span role="status">
        <RunBadge run={run} />
      </span>
      <RunFacts run={run} />
    </>
  );
  return (
    <Page title={run.matrix.name} context={context} actions={actions}>
      {children}
    </Page>
  );
}
