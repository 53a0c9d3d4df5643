import { useMutation, useQueryClient } from "@tanstack/react-query";
import type { DictionaryFormat } from "@tarpon/shared/dictionary/editing";
import { History } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { editorHref, nameOf, type Origin } from "@/features/dictionaries/loading.ts";
import { DOCUMENT_COLUMNS, DocumentMenu } from "@/features/documents.tsx";
import { paths } from "@/shell/paths.ts";
import { MenuItem, MoreMenu } from "@/ui/menu.tsx";
import { type Column, ROW_LINK, RowActions, Table } from "@/ui/table.tsx";
import { ExportItems } from "./export-items.tsx";
import { openOrigin } from "./queries.ts";
import { exportDraft } from "./saving.ts";

function OriginMenu({ origin }: { origin: Origin }) {
  const client = useQueryClient();
  const router = useRouter();
  const { mutate } = useMutation({
    mutationFn: async (format: DictionaryFormat) =>
      exportDraft((await openOrigin(client, origin)).draft, nameOf(origin), format),
  });
  const exports = <ExportItems onExport={mutate} />;
  if (typeof origin === "string") return <MoreMenu of={origin}>{exports}</MoreMenu>;
  return (
    <DocumentMenu kind="dictionaries" document={origin}>
      <MenuItem icon={History} onClick={() => router.push(paths.dictionaries(origin.id))}>
        Versions
      </MenuItem>
      {exports}
    </DocumentMenu>
  );
}

const COLUMNS: Column<Origin>[] = [
  {
    header: "Dictionary",
    cell: (origin) => (
      <Link prefetch={false} className={ROW_LINK} href={editorHref(origin)}>
        {nameOf(origin)}
      </Link>
    ),
  },
  {
    header: "File",
    cell: (origin) => (typeof origin === "string" ? <span className="text-muted">Built in</span> : origin.fileName),
  },
  ...DOCUMENT_COLUMNS.map((column) => ({
    ...column,
    cell: (origin: Origin) => typeof origin !== "string" && column.cell(origin),
  })),
  {
    header: "Actions",
    hideHeader: true,
    width: "w-16",
    cell: (origin) => (
      <RowActions>
        <OriginMenu origin={origin} />
      </RowActions>
    ),
  },
];

export function DictionaryTable({ origins, selectedId }: { origins: readonly Origin[]; selectedId?: string }) {
  const keyOf = (origin: Origin) => (typeof origin === "string" ? origin : origin.id);
  return <Table label="Dictionaries" columns={COLUMNS} rows={origins} keyOf={keyOf} selectedKey={selectedId} />;
}
