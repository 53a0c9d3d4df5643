import { useInfiniteQuery, useQueryClient } from "@tanstack/react-query";
import type { FileEntry } from "@tarpon/shared/contracts";
import { Download, FileText, Folder as FolderIcon, FolderOpen } from "lucide-react";
import { MorePages, nextPageOf } from "@/features/more-pages.tsx";
import { paths } from "@/shell/paths.ts";
import { IconButton } from "@/ui/button.tsx";
import { formatSize } from "@/ui/format.ts";
import { Link } from "@/ui/link.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, LongTable, ROW_LINK, RowActions } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import type { Downloads } from "./downloads.tsx";
import { readableName } from "./names.ts";
import { entryQuery, folderQuery } from "./queries.ts";

export function Folder({ path, downloads }: { path: string; downloads: Downloads }) {
  const entries = useInfiniteQuery(folderQuery(path));
  const client = useQueryClient();

  const columns: Column<FileEntry>[] = [
    {
      header: "Name",
      cell(entry) {
        const Icon = entry.kind === "folder" ? FolderIcon : FileText;
        return (
          <Link
            href={paths.files(entry.path)}
            title={readableName(entry.name)}
            className={ROW_LINK}
            // So that its contents are asked for without a wait.
            onClick={() => client.setQueryData(entryQuery(entry.path).queryKey, entry)}
          >
            <Icon className="mr-2 inline size-4 align-text-bottom text-muted" />
            {readableName(entry.name)}
          </Link>
        );
      },
    },
    {
      header: "Size",
      width: "w-40",
      align: "right",
      cell: ({ size }) => (size === null ? <span className="text-muted">made on request</span> : formatSize(size)),
    },
    {
      header: "Changed",
      width: "w-36",
      align: "right",
      cell: ({ modifiedAt }) => modifiedAt && <Time at={modifiedAt} />,
    },
    {
      header: "Actions",
      hideHeader: true,
      width: "w-40",
      cell: (entry) => (
        <RowActions>
          {entry.kind === "folder" && entry.runId && (
            <Link
              href={paths.report(entry.runId)}
              aria-label={`Open the run of ${readableName(entry.name)}`}
              className="link mr-2"
            >
              Open the run
            </Link>
          )}
          <IconButton
            icon={Download}
            label={`Download ${readableName(entry.name)}${entry.kind === "folder" ? " as zip" : ""}`}
            busy={downloads.isPreparing(entry)}
            onClick={() => downloads.start(entry)}
          />
        </RowActions>
      ),
    },
  ];

  return (
    <Loaded query={entries} what="the folder">
      {(rows) =>
        rows.length > 0 ? (
          <LongTable
            label="Files"
            columns={columns}
            rows={rows}
            keyOf={({ name }) => name}
            onEnd={nextPageOf(entries)}
            footer={<MorePages query={entries} what="files" />}
          />
        ) : (
          <EmptyState icon={FolderOpen} title="This folder is empty">
            Each finished run leaves a folder under reports. Services and runners write their logs as they work.
          </EmptyState>
        )
      }
    </Loaded>
  );
}
