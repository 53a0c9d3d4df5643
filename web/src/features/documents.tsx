import { useQueryClient } from "@tanstack/react-query";
import type { StoredDocument } from "@tarpon/shared/contracts";
import { Download, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { api, hrefOf } from "@/api/client.ts";
import { forgetDeleted } from "@/api/queries.ts";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { formatSize } from "@/ui/format.ts";
import { MenuDownload, MenuItem, MenuSeparator, MoreMenu } from "@/ui/menu.tsx";
import type { Column } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { toast } from "@/ui/toasts.tsx";

// Matrices and dictionaries are both stored as documents with versions.

export const DOCUMENT_COLUMNS: Column<StoredDocument>[] = [
  { header: "Version", width: "w-20", align: "right", cell: ({ version }) => version },
  { header: "Size", width: "w-24", align: "right", cell: ({ size }) => formatSize(size) },
  { header: "Updated", width: "w-36", align: "right", cell: ({ updatedAt }) => <Time at={updatedAt} /> },
];

interface Props {
  kind: "matrices" | "dictionaries";
  document: StoredDocument;
  /** Further items, which come first. */
  children?: ReactNode;
}

export function DocumentMenu({ kind, document: { id, name }, children }: Props) {
  const [deleting, setDeleting] = useState(false);
  const client = useQueryClient();
  const routes = api[kind][":id"];

  async function remove() {
    await routes.$delete({ param: { id } });
    forgetDeleted(client, kind, id);
    toast.done(`Deleted ${name}.`);
  }

  return (
    <>
      <MoreMenu of={name}>
        {children}
        <MenuDownload icon={Download} href={hrefOf(routes.file.$path({ param: { id }, query: {} }))}>
          Download
        </MenuDownload>
        <MenuSeparator />
        <MenuItem icon={Trash2} danger onClick={() => setDeleting(true)}>
          Delete…
        </MenuItem>
      </MoreMenu>
      {deleting && (
        <ConfirmDialog title={`Delete ${name}?`} action="Delete" onConfirm={remove} onClose={() => setDeleting(false)}>
          Every version of it is deleted. The reports of past runs are kept.
        </ConfirmDialog>
      )}
    </>
  );
}
