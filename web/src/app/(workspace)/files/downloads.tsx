import { useMutation } from "@tanstack/react-query";
import type { FileEntry, Job } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { LoaderCircle } from "lucide-react";
import { useState } from "react";
import { api, bodyOf } from "@/api/client.ts";
import { finishedJob, jobFileHref } from "@/api/jobs.ts";
import { download } from "@/ui/download.ts";
import { formatSize } from "@/ui/format.ts";
import { toast } from "@/ui/toasts.tsx";
import { readableName } from "./names.ts";

interface Preparation {
  entry: FileEntry;
  job?: Job;
}

export interface Downloads {
  preparing: readonly Preparation[];
  isPreparing(entry: FileEntry): boolean;
  start(entry: FileEntry): void;
}

/** The server makes each file ready first. The browser saves it then, also if the user has gone to another page. */
export function useDownloads(): Downloads {
  const [preparing, setPreparing] = useState<ReadonlyMap<string, Preparation>>(new Map());
  const note = (entry: FileEntry, job?: Job) => setPreparing((all) => new Map(all).set(entry.path, { entry, job }));

  const { mutate } = useMutation({
    async mutationFn(entry: FileEntry) {
      note(entry);
      const started = await bodyOf(api.files.downloads.$post({ json: { path: entry.path } }));
      const job = await finishedJob(started, (now) => note(entry, now));
      download(jobFileHref(job));
      if (job.file) toast.done(`Downloading ${readableName(job.file.name)}, ${formatSize(job.file.size)}.`);
    },
    onSettled: (_result, _error, entry) =>
      setPreparing((all) => new Map([...all].filter(([path]) => path !== entry.path))),
  });

  return { preparing: [...preparing.values()], isPreparing: ({ path }) => preparing.has(path), start: mutate };
}

function progressOf({ entry, job }: Preparation): string {
  const name = readableName(entry.name);
  if (job?.state !== "RUNNING") return `Waiting to prepare ${name}`;
  if (entry.kind === "file") return `Preparing ${name}`;
  return `Zipping ${name}${job.counts.files ? `: ${plural(job.counts.files, "file")} so far` : ""}`;
}

export function DownloadProgress({ downloads: { preparing } }: { downloads: Downloads }) {
  return (
    <div role="status" className="shrink-0">
      {preparing.map((each) => (
        <p key={each.entry.path} className="flex h-9 items-center gap-2 border-t bg-accent-soft px-5">
          <LoaderCircle className="size-3.5 shrink-0 text-accent motion-safe:animate-spin" />
          <span className="truncate tabular-nums">{progressOf(each)}</span>
        </p>
      ))}
    </div>
  );
}
