"use client";

import { useQuery } from "@tanstack/react-query";
import type { StoredDocument } from "@tarpon/shared/contracts";
import { BookText } from "lucide-react";
import { api, bodyOf } from "@/api/client.ts";
import { dictionariesQuery } from "@/api/queries.ts";
import { DOCUMENT_COLUMNS, DocumentMenu } from "@/features/documents.tsx";
import { FileImport } from "@/features/file-import.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, RowActions, Table } from "@/ui/table.tsx";

const COLUMNS: Column<StoredDocument>[] = [
  { header: "Dictionary", cell: ({ name }) => <span className="font-medium">{name}</span> },
  { header: "File", cell: ({ fileName }) => fileName },
  ...DOCUMENT_COLUMNS,
  {
    header: "Actions",
    hideHeader: true,
    width: "w-16",
    cell: (dictionary) => (
      <RowActions>
        <DocumentMenu kind="dictionaries" document={dictionary} />
      </RowActions>
    ),
  },
];

async function save(uploadId: string) {
  const { problems } = await bodyOf(api.dictionaries.$post({ json: { uploadId } }));
  return { saved: 1, problems };
}

export default function DictionariesPage() {
  const dictionaries = useQuery(dictionariesQuery);
  return (
    <Page
      title="Dictionaries"
      context={<p className="text-muted">Built in: FIX_4_0 to FIX_4_4, FIX_5_0, FIX_5_0_SP1 and FIX_5_0_SP2</p>}
      actions={<FileImport label="Import dictionaries" noun="dictionary file" accept=".xml" save={save} />}
    >
      <Loaded query={dictionaries} what="the dictionaries">
        {(rows) =>
          rows.length > 0 ? (
            <Table label="Dictionaries" columns={COLUMNS} rows={rows} keyOf={({ id }) => id} />
          ) : (
            <EmptyState icon={BookText} title="No dictionaries of your own">
              A dictionary describes a system's messages and fields. Drop Sailfish or QuickFIX XML anywhere on this
              page, and every environment can use it.
            </EmptyState>
          )
        }
      </Loaded>
    </Page>
  );
}
