"use client";

import { useQuery } from "@tanstack/react-query";
import { SearchX } from "lucide-react";
import { useSearchParams } from "next/navigation";
import { statusOf } from "@/api/errors.ts";
import { isLive, runQuery } from "@/api/queries.ts";
import { paths } from "@/shell/paths.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { FinishedRun } from "./finished-run.tsx";
import { LiveRun } from "./live-progress.tsx";

export default function ReportPage() {
  const id = useSearchParams().get("id") ?? "";
  const query = useQuery({ ...runQuery(id), enabled: id !== "" });
  if (id === "" || statusOf(query.error) === 404 || statusOf(query.error) === 400) return <NoSuchRun />;
  return (
    <Loaded query={query} what="the run">
      {(run) =>
        isLive(run) ? <LiveRun key={id} run={run} staleBecause={query.error} /> : <FinishedRun key={id} run={run} />
      }
    </Loaded>
  );
}

function NoSuchRun() {
  return (
    <Page title="Run">
      <EmptyState icon={SearchX} title="No such run" action={<ButtonLink href={paths.runs()}>See all runs</ButtonLink>}>
        The link is incomplete, or the run belongs to another workspace.
      </EmptyState>
    </Page>
  );
}
