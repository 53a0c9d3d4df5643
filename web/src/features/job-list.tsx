import { queryOptions } from "@tanstack/react-query";
import type { Job, JobKind, JobState } from "@tarpon/shared/contracts";
import { api, bodyOf } from "@/api/client.ts";
import { jobFileHref } from "@/api/jobs.ts";
import { Badge } from "@/ui/badge.tsx";
import { formatSize } from "@/ui/format.ts";
import { Time } from "@/ui/time.tsx";
import type { Tone } from "@/ui/tones.ts";

const isUnfinished = ({ state }: Job) => state === "QUEUED" || state === "RUNNING";

/** Newest first. Retention and other people start jobs too. */
export const jobsQuery = (kind: JobKind, limit: number) =>
  queryOptions({
    queryKey: ["jobs", kind, limit],
    queryFn: async () => (await bodyOf(api.jobs.$get({ query: { kind, limit } }))).items,
    refetchInterval: ({ state }) => (state.data?.some(isUnfinished) ? 700 : 5000),
  });

const STATES: Record<JobState, [Tone, string]> = {
  QUEUED: ["idle", "Waiting"],
  RUNNING: ["info", "Running"],
  DONE: ["good", "Done"],
  FAILED: ["bad", "Failed"],
};

interface Props {
  label: string;
  jobs: readonly Job[];
  describeCounts(counts: Job["counts"]): string;
}

/** Background work, with how far each job has come, what it left out, and its file. */
export function JobList({ label, jobs, describeCounts }: Props) {
  return (
    <ul aria-label={label} className="divide-y rounded-md border">
      {jobs.map((job) => (
        <li key={job.id} className="flex gap-3 px-3 py-2">
          <span className="w-20 shrink-0">
            <Badge tone={STATES[job.state][0]} busy={job.state === "RUNNING"}>
              {STATES[job.state][1]}
            </Badge>
          </span>
          <div className="wrap-anywhere min-w-0 flex-1">
            <p className="font-medium">{job.description}</p>
            <p className="text-muted">
              {describeCounts(job.counts)}{" "}
              {job.file && (
                <a className="link ml-1" href={jobFileHref(job)} download>
                  {job.file.name}, {formatSize(job.file.size)}
                </a>
              )}
            </p>
            {[...new Set(job.notes)].map((note) => (
              <p key={note} className="text-warn">
                {note}
              </p>
            ))}
            {job.error && <p className="text-bad">{job.error}</p>}
          </div>
          <Time at={job.createdAt} />
        </li>
      ))}
    </ul>
  );
}
