import { useMutation, useQueryClient } from "@tanstack/react-query";
import type { FlightRecording } from "@tarpon/shared/contracts";
import { formatDuration, plural, secondsBetween } from "@tarpon/shared/report";
import { Download, Square, Trash2 } from "lucide-react";
import { useState } from "react";
import { hrefOf } from "@/api/client.ts";
import { paths } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Badge } from "@/ui/badge.tsx";
import { Button, IconButton } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { download } from "@/ui/download.ts";
import { formatSize } from "@/ui/format.ts";
import { Link } from "@/ui/link.tsx";
import type { Tone } from "@/ui/tones.ts";
import { recordingsApi, recordingsQuery } from "./queries.ts";

type Props = { recording: FlightRecording };

const STATES: Record<FlightRecording["state"], [label: string, Tone]> = {
  WAITING: ["Waiting", "idle"],
  RECORDING: ["Recording", "info"],
  FINISHED: ["Finished", "good"],
  INTERRUPTED: ["Interrupted", "warn"],
  NOT_STARTED: ["Not started", "idle"],
};

export function StateBadge({ recording: { state, stopRequested } }: Props) {
  const [label, tone] = STATES[state];
  const isLive = state === "RECORDING";
  return (
    <Badge tone={tone} busy={isLive}>
      {isLive && stopRequested ? "Stopping" : label}
    </Badge>
  );
}

export const formatSpan = (seconds: number) =>
  seconds % 60 ? plural(seconds, "second") : plural(seconds / 60, "minute");

/** What was asked for. */
export function Subject({ recording: { seconds, run } }: Props) {
  if (seconds) return formatSpan(seconds);
  if (!run?.id) return run ? `Run ${run.number}` : "The next run";
  return (
    <Link href={paths.report(run.id)} className="relative text-accent hover:underline">
      Run {run.number}
    </Link>
  );
}

export const lengthOf = ({ startedAt, finishedAt }: FlightRecording) =>
  startedAt && finishedAt && formatDuration(secondsBetween({ startedAt, finishedAt }));

export function RecordingActions({ recording: { id, number, finishedAt, stopRequested, profileBytes } }: Props) {
  const [client, view] = [useQueryClient(), useViewState()];
  const [isDeleting, setDeleting] = useState(false);
  const [routes, param] = [recordingsApi[":id"], { id }];
  const stop = useMutation({ mutationFn: () => routes.stop.$post({ param }) });

  async function remove() {
    await routes.$delete({ param });
    view.replace({ id: undefined });
    client.setQueryData(recordingsQuery.queryKey, (all) => all?.filter((each) => each.id !== id));
    client.removeQueries({ predicate: ({ queryKey }) => queryKey.includes(id) });
  }

  if (!finishedAt) {
    return (
      <Button icon={Square} busy={stop.isPending || stopRequested} onClick={() => stop.mutate()}>
        Stop
      </Button>
    );
  }
  return (
    <>
      {profileBytes !== null && (
        <Button variant="primary" icon={Download} onClick={() => download(hrefOf(routes.profile.$path({ param })))}>
          CPU profile ({formatSize(profileBytes)})
        </Button>
      )}
      <IconButton icon={Trash2} label="Delete" onClick={() => setDeleting(true)} />
      {isDeleting && (
        <ConfirmDialog
          title={`Delete recording ${number}?`}
          action="Delete"
          onConfirm={remove}
          onClose={() => setDeleting(false)}
        >
          Its charts and its profile go for good.
        </ConfirmDialog>
      )}
    </>
  );
}
