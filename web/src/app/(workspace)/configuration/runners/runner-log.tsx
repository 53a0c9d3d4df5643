import type { Runner } from "@tarpon/shared/contracts";
import { ArrowLeft } from "lucide-react";
import { api, bodyOf } from "@/api/client.ts";
import { LogView } from "@/features/log-view.tsx";
import { paths } from "@/shell/paths.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Page } from "@/ui/page.tsx";
import { RunnerBadge } from "./runner-badge.tsx";

export function RunnerLog({ runner }: { runner: Runner }) {
  const { id, name } = runner;
  return (
    <Page
      title={`Log of ${name}`}
      context={<RunnerBadge runner={runner} />}
      actions={
        <ButtonLink icon={ArrowLeft} href={paths.configuration("runners")}>
          All runners
        </ButtonLink>
      }
    >
      <LogView
        what="the log"
        queryKey={["runner-log", id]}
        getPage={(query) => bodyOf(api.runners[":id"].log.$get({ param: { id }, query }))}
        empty={{ title: "Nothing logged", text: "Once it runs, a runner notes its own work here." }}
      />
    </Page>
  );
}
