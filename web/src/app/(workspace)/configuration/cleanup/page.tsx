"use client";

import { useQuery } from "@tanstack/react-query";
import { CLEANUP_TARGETS, type Job, ROUTINE_CLEANUP_TARGETS } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { Eraser } from "lucide-react";
import { useState } from "react";
import { JobList, jobsQuery } from "@/features/job-list.tsx";
import { useMay } from "@/shell/role.ts";
import { Button } from "@/ui/button.tsx";
import { Loaded } from "@/ui/states.tsx";
import { Nothing, Section } from "../parts.tsx";
import { type SettingGroup, SettingsPage } from "../settings-form.tsx";
import { CleanupDialog } from "./cleanup-dialog.tsx";
import { KINDS } from "./kinds.ts";

const SHOWN_JOBS = 50;

const GROUPS: SettingGroup[] = [
  {
    title: "Retention",
    note: "For how many days each kind of data is kept. Once a day, whatever is older is removed.",
    settings: [...ROUTINE_CLEANUP_TARGETS, "audit" as const].map((kind) => ({
      name: `retentionDays.${kind}`,
      label: KINDS[kind].label,
      hint: KINDS[kind].keeps,
      control: { kind: "number", unit: "days", placeholder: "For ever" },
    })),
  },
];

function describeCounts(counts: Job["counts"]): string {
  const removed = CLEANUP_TARGETS.flatMap((kind) =>
    kind in counts ? plural(counts[kind] ?? 0, KINDS[kind].unit) : [],
  );
  return removed.length > 0 ? `Removed ${removed.join(", ")}.` : "";
}

export default function CleanupPage() {
  const jobs = useQuery(jobsQuery("cleanup", SHOWN_JOBS));
  const [isCleaning, setCleaning] = useState(false);
  const cleanUp = useMay("admin") && (
    <Button icon={Eraser} onClick={() => setCleaning(true)}>
      Clean up now…
    </Button>
  );
  return (
    <>
      <SettingsPage title="Cleanup" groups={GROUPS} actions={cleanUp}>
        <Section title="Cleanups of the last week">
          <Loaded query={jobs} what="the cleanups">
            {(items) =>
              items.length > 0 ? (
                <JobList label="Cleanups" jobs={items} describeCounts={describeCounts} />
              ) : (
                <Nothing>There have been none.</Nothing>
              )
            }
          </Loaded>
        </Section>
      </SettingsPage>
      {isCleaning && <CleanupDialog onClose={() => setCleaning(false)} />}
    </>
  );
}
