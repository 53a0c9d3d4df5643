"use client";

import { useQuery } from "@tanstack/react-query";
import type { TestLibraryFile } from "@tarpon/shared/contracts";
import { FileArchive, Trash2 } from "lucide-react";
import { useState } from "react";
import { api } from "@/api/client.ts";
import { FileImport } from "@/features/file-import.tsx";
import { useMay } from "@/shell/role.ts";
import { IconButton } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { formatSize } from "@/ui/format.ts";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, LongTable, RowActions } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { testLibraryQuery } from "../queries.ts";
import { BigButtonSection } from "../section.tsx";

const PURPOSE =
  "CI scripts that use Sailfish's REST API store files and zips here, and the paths that they send refer to them. They are encrypted, and cannot be downloaded.";

async function save(uploadId: string) {
  await api["test-library"].$post({ json: { uploadId, overwrite: true } });
  return { saved: 1, problems: [] };
}

function DeleteButton({ file: { id, name } }: { file: TestLibraryFile }) {
  const [isAsking, setAsking] = useState(false);
  if (!useMay("tester")) return null;
  return (
    <RowActions>
      <IconButton icon={Trash2} label={`Delete ${name}`} onClick={() => setAsking(true)} />
      {isAsking && (
        <ConfirmDialog
          title={`Delete ${name}?`}
          action="Delete"
          onConfirm={() => api["test-library"][":id"].$delete({ param: { id } })}
          onClose={() => setAsking(false)}
        >
          A CI script that names it will fail until it is uploaded again.
        </ConfirmDialog>
      )}
    </RowActions>
  );
}

const COLUMNS: Column<TestLibraryFile>[] = [
  { header: "File", cell: ({ name }) => <span className="font-medium">{name}</span> },
  { header: "Size", width: "w-28", align: "right", cell: ({ size }) => formatSize(size) },
  { header: "Uploaded", width: "w-36", align: "right", cell: ({ updatedAt }) => <Time at={updatedAt} /> },
  { header: "Actions", hideHeader: true, width: "w-16", cell: (file) => <DeleteButton file={file} /> },
];

export default function TestLibraryPage() {
  const files = useQuery(testLibraryQuery);
  const upload = useMay("tester") && <FileImport label="Upload files" noun="file" accept="" save={save} />;
  return (
    <BigButtonSection actions={upload}>
      <Loaded query={files} what="the test library">
        {(rows) =>
          rows.length > 0 ? (
            <LongTable
              label="Test library"
              columns={COLUMNS}
              rows={rows}
              keyOf={({ id }) => id}
              footer={<p className="px-5 py-3 text-muted">{PURPOSE}</p>}
            />
          ) : (
            <EmptyState icon={FileArchive} title="The test library is empty">
              {PURPOSE}
            </EmptyState>
          )
        }
      </Loaded>
    </BigButtonSection>
  );
}
