"use client";

import { useQuery } from "@tanstack/react-query";
import type { FileEntry } from "@tarpon/shared/contracts";
import { ChevronRight, Download, FolderX, ListChecks } from "lucide-react";
import { statusOf } from "@/api/errors.ts";
import { paths } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Button, ButtonLink } from "@/ui/button.tsx";
import { formatSize } from "@/ui/format.ts";
import { Link } from "@/ui/link.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { DownloadProgress, type Downloads, useDownloads } from "./downloads.tsx";
import { FileView } from "./file-view.tsx";
import { Folder } from "./folder.tsx";
import { trailOf } from "./names.ts";
import { entryQuery } from "./queries.ts";

export default function FilesPage() {
  const path = useViewState().get("path") ?? "/";
  const entry = useQuery(entryQuery(path));
  const downloads = useDownloads();
  const isMissing = statusOf(entry.error) === 404;
  return (
    <Page
      title="Files"
      context={<Breadcrumbs path={path} />}
      actions={entry.data && !isMissing && <EntryActions entry={entry.data} downloads={downloads} />}
    >
      {isMissing ? (
        <EmptyState
          icon={FolderX}
          title="There is no such file or folder"
          action={<ButtonLink href={paths.files()}>Show all files</ButtonLink>}
        >
          A cleanup may have removed it.
        </EmptyState>
      ) : (
        <Loaded query={entry} what="the files">
          {(found) =>
            found.kind === "folder" ? (
              <Folder key={found.path} path={found.path} downloads={downloads} />
            ) : (
              <FileView key={found.path} entry={found} />
            )
          }
        </Loaded>
      )}
      <DownloadProgress downloads={downloads} />
    </Page>
  );
}

function Breadcrumbs({ path }: { path: string }) {
  const trail = [{ name: "All files", path: "" }, ...trailOf(path)];
  return (
    <nav aria-label="Path" className="min-w-0 flex-1 basis-0">
      <ol className="flex items-center gap-1">
        {trail.map((step, index) => (
          <li
            key={step.path}
            className="flex max-w-md shrink-0 items-center gap-1 nth-[n+3]:nth-last-[-n+2]:min-w-12 nth-[n+3]:nth-last-[-n+2]:shrink"
          >
            {index > 0 && <ChevronRight className="size-3.5 shrink-0 text-muted" />}
            <Link
              href={paths.files(step.path)}
              title={step.name}
              aria-current={index === trail.length - 1 ? "page" : undefined}
              className="truncate rounded px-1.5 py-0.5 text-muted hover:bg-hover hover:text-ink aria-[current]:font-medium aria-[current]:text-ink"
            >
              {step.name}
            </Link>
          </li>
        ))}
      </ol>
    </nav>
  );
}

function EntryActions({ entry, downloads }: { entry: FileEntry; downloads: Downloads }) {
  return (
    <>
      {entry.size !== null && <span className="mr-2 text-muted tabular-nums">{formatSize(entry.size)}</span>}
      {entry.runId && (
        <ButtonLink icon={ListChecks} href={paths.report(entry.runId)}>
          Open the run
        </ButtonLink>
      )}
      <Button icon={Download} busy={downloads.isPreparing(entry)} onClick={() => downloads.start(entry)}>
        {entry.kind === "folder" ? "Download as zip" : "Download"}
      </Button>
    </>
  );
}
