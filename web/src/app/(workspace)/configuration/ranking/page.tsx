"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { MAX_MARKS, type Ranking } from "@tarpon/shared/contracts";
import { formatCount, plural } from "@tarpon/shared/report";
import { Download, ListOrdered, RotateCcw } from "lucide-react";
import { useState } from "react";
import { api, bodyOf } from "@/api/client.ts";
import { finishedJob, jobFileHref } from "@/api/jobs.ts";
import { rankingQuery } from "@/api/queries.ts";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { Button, ButtonLink } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { download } from "@/ui/download.ts";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { Time } from "@/ui/time.tsx";
import { toast } from "@/ui/toasts.tsx";
import { Facts, Section, Sections } from "../parts.tsx";
import { Lessons } from "./lessons.tsx";

function Training({ ranking: { marks, runs, model, trainedAt } }: { ranking: Ranking }) {
  const idle = marks - (model?.marks ?? 0);
  const count = (
    <>
      {plural(marks, "mark")} in {plural(runs, "run")}
      <span className="text-muted">, with room for {formatCount(MAX_MARKS - marks)} more</span>
      {idle > 0 && (
        <span className="block text-muted">Of these, {formatCount(idle)} had no ranked messages to learn from.</span>
      )}
    </>
  );
  return (
    <Sections>
      <Section
        title="Training"
        note="A mark says which message explains a failed row. Each one retrains this workspace's ranking."
      >
        <Facts
          facts={[
            ["Kept", count],
            ["Last trained", trainedAt ? <Time key="time" at={trainedAt} /> : "Never"],
          ]}
        />
      </Section>
      <Section
        title="What it has learned"
        note="How the marks changed the odds that a message is the one a row meant, beside the default ranking."
      >
        <Lessons model={model} />
      </Section>
    </Sections>
  );
}

export default function RankingPage() {
  const ranking = useQuery(rankingQuery);
  const [isResetting, setResetting] = useState(false);
  const isAdmin = useMay("admin");
  const zipping = useMutation({
    mutationFn: async () => download(jobFileHref(await finishedJob(await bodyOf(api.marks.download.$post())))),
  });
  const marks = ranking.data?.marks ?? 0;

  async function reset() {
    const { removed } = await bodyOf(api.marks.$delete());
    toast.done(`Removed ${plural(removed, "mark")}.`);
  }

  const actions = marks > 0 && (
    <>
      <Button icon={Download} busy={zipping.isPending} onClick={() => zipping.mutate()}>
        Download training zip
      </Button>
      {isAdmin && (
        <Button icon={RotateCcw} onClick={() => setResetting(true)}>
          Reset…
        </Button>
      )}
    </>
  );
  return (
    <Page title="Ranking" actions={actions}>
      <Loaded query={ranking} what="the ranking">
        {(known) =>
          known.marks > 0 ? (
            <Training ranking={known} />
          ) : (
            <EmptyState
              icon={ListOrdered}
              title="No marks yet"
              action={<ButtonLink href={paths.runs()}>Open the runs</ButtonLink>}
            >
              A report ranks the messages that a failed row may have meant. Mark the one that explains the failure, and
              later runs of this workspace rank better.
            </EmptyState>
          )
        }
      </Loaded>
      {isResetting && (
        <ConfirmDialog
          title={`Remove ${plural(marks, "mark")}?`}
          action="Reset"
          onConfirm={reset}
          onClose={() => setResetting(false)}
        >
          This cannot be undone. The ranking goes back to its defaults, and the reports lose their marks. The training
          zip keeps a record of them.
        </ConfirmDialog>
      )}
    </Page>
  );
}
