"use client";

import { useQuery } from "@tanstack/react-query";
import { paths } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Page } from "@/ui/page.tsx";
import { Loaded } from "@/ui/states.tsx";
import { isMissing, Missing } from "../missing.tsx";
import { lookOfBigButton } from "../outcomes.ts";
import { LookBadge } from "../progress.tsx";
import { bigButtonQuery, isLive } from "../queries.ts";
import { LiveControls, ResultControls } from "./controls.tsx";
import { Executors } from "./executors.tsx";
import { Lists } from "./lists.tsx";
import { Problems } from "./problems.tsx";
import { Notices, Summary } from "./summary.tsx";

export default function BigButtonPage() {
  const id = useViewState().get("id") ?? "";
  const query = useQuery({ ...bigButtonQuery(id, { scripts: "none" }), enabled: id !== "" });
  if (isMissing(id, query.error))
    return <Missing what="Big Button" href={paths.bigButtons()} label="See the history" />;
  return (
    <Loaded query={query} what="the Big Button">
      {(run) => (
        <Page
          key={id}
          title={`#${run.number} ${run.library.name}`}
          context={
            <span role="status" aria-label="Result">
              <LookBadge look={lookOfBigButton(run)} />
            </span>
          }
          actions={isLive(run) ? <LiveControls run={run} /> : <ResultControls run={run} />}
        >
          <Summary run={run} />
          <Notices run={run} staleBecause={query.error} />
          <Problems run={run} />
          <Executors run={run} />
          <Lists run={run} />
        </Page>
      )}
    </Loaded>
  );
}
