"use client";

import { useQuery } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { useRef, useState } from "react";
import { api, bodyOf } from "@/api/client.ts";
import { environmentsQuery } from "@/api/queries.ts";
import { EnvironmentSelect, useChosenEnvironment } from "@/features/environment-choice.tsx";
import { FileImport } from "@/features/file-import.tsx";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { useViewState } from "@/shell/view-state.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Page } from "@/ui/page.tsx";
import { ScriptPanel } from "./script-details.tsx";
import { MATRIX_EXTENSIONS } from "./script-files.ts";
import { ScriptList } from "./script-list.tsx";

export default function ScriptsPage() {
  const view = useViewState();
  const environments = useQuery(environmentsQuery);
  const environment = useChosenEnvironment(environments.data);
  // The address changes a render late, by when the panel would have asked for the deleted matrix.
  const [deletedId, setDeletedId] = useState<string>();
  const openId = view.get("id") === deletedId ? undefined : view.get("id");
  const lastSaved = useRef<string>(undefined);
  const closePanel = () => view.push({ id: undefined });

  async function save(uploadId: string) {
    const { id, version } = await bodyOf(api.matrices.$post({ json: { uploadId } }));
    lastSaved.current = id;
    return { saved: 1, renewed: version > 1 ? 1 : 0, problems: [] };
  }

  /** Its problems depend on the environment, so the side panel finds and shows them. */
  function openLastSaved() {
    if (lastSaved.current) view.replace({ id: lastSaved.current });
    lastSaved.current = undefined;
  }

  function forget(id: string) {
    if (id !== openId) return;
    setDeletedId(id);
    view.replace({ id: undefined });
  }

  const actions = (
    <>
      {environments.data && environment && <EnvironmentSelect environments={environments.data} chosen={environment} />}
      <ButtonLink href={paths.editor("")} icon={Plus}>
        New matrix
      </ButtonLink>
      <FileImport
        label="Upload matrices"
        noun="test script"
        accept={MATRIX_EXTENSIONS}
        save={save}
        onDone={openLastSaved}
      />
    </>
  );
  return (
    <Page
      title="Test scripts"
      actions={useMay("tester") && actions}
      aside={openId && <ScriptPanel key={openId} id={openId} environment={environment} onClose={closePanel} />}
    >
      <ScriptList environment={environment} openId={openId} onDeleted={forget} />
    </Page>
  );
}
