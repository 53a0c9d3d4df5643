"use client";

import { useQuery } from "@tanstack/react-query";
import { BUILT_IN_DICTIONARIES } from "@tarpon/shared/dictionary/editing";
import { BookText, Plus, SearchX } from "lucide-react";
import { useState } from "react";
import { api, bodyOf } from "@/api/client.ts";
import { dictionariesQuery } from "@/api/queries.ts";
import { nameOf } from "@/features/dictionaries/loading.ts";
import { FileImport } from "@/features/file-import.tsx";
import { useQuickViewState } from "@/shell/quick-view-state.ts";
import { useMay } from "@/shell/role.ts";
import { Button } from "@/ui/button.tsx";
import { SearchBox } from "@/ui/fields.tsx";
import { Page, SidePanel } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { CopyDialog } from "./copy-dialog.tsx";
import { DictionaryTable } from "./dictionary-table.tsx";
import { ACCEPTED_FILES } from "./export-items.tsx";
import { Versions } from "./versions.tsx";

async function save(uploadId: string) {
  const { version, problems } = await bodyOf(api.dictionaries.$post({ json: { uploadId } }));
  return { saved: 1, renewed: version > 1 ? 1 : 0, problems };
}

export default function DictionariesPage() {
  const view = useQuickViewState();
  const dictionaries = useQuery(dictionariesQuery);
  const mayEdit = useMay("tester");
  const [creating, setCreating] = useState(false);
  const search = view.get("search") ?? "";
  const selected = dictionaries.data?.find(({ id }) => id === view.get("id"));

  return (
    <Page
      title="Dictionaries"
      context={
        <SearchBox
          label="Search dictionaries"
          className="w-64"
          value={search}
          onChange={(text) => view.replace({ search: text })}
        />
      }
      actions={
        mayEdit && (
          <>
            <Button icon={Plus} onClick={() => setCreating(true)}>
              New dictionary
            </Button>
            <FileImport label="Import dictionaries" noun="dictionary file" accept={ACCEPTED_FILES} save={save} />
          </>
        )
      }
      aside={
        selected && (
          <SidePanel title={selected.name} onClose={() => view.push({ id: undefined })}>
            <Versions latest={selected} />
          </SidePanel>
        )
      }
    >
      <Loaded query={dictionaries} what="the dictionaries">
        {(stored) => {
          const wanted = search.trim().toLowerCase();
          const origins = [...stored, ...BUILT_IN_DICTIONARIES].filter((each) =>
            nameOf(each).toLowerCase().includes(wanted),
          );
          if (origins.length === 0) return <EmptyState icon={SearchX} title="No dictionary has such a name" />;
          return (
            <>
              <DictionaryTable origins={origins} selectedId={selected?.id} />
              {stored.length === 0 && (
                <EmptyState icon={BookText} title="No dictionaries of your own">
                  A dictionary describes a system's messages and fields.
                  {mayEdit && " Drop Sailfish or QuickFIX files on this page, or open a built-in one and save a copy."}
                </EmptyState>
              )}
            </>
          );
        }}
      </Loaded>
      {creating && <CopyDialog onClose={() => setCreating(false)} />}
    </Page>
  );
}
