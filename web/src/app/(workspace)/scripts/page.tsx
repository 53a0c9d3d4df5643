"use client";

import { useQuery } from "@tanstack/react-query";
import { FileSpreadsheet } from "lucide-react";
import { useRouter, useSearchParams } from "next/navigation";
import { api, bodyOf } from "@/api/client.ts";
import { environmentsQuery, matricesQuery } from "@/api/queries.ts";
import { EnvironmentSelect, useChosenEnvironment } from "@/features/environment-choice.tsx";
import { FileImport } from "@/features/file-import.tsx";
import { paths } from "@/shell/paths.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Page, SidePanel } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { ScriptDetails } from "./script-details.tsx";
import { ScriptTable } from "./script-table.tsx";

export default function ScriptsPage() {
  const router = useRouter();
  const selectedId = useSearchParams().get("id");
  const matrices = useQuery(matricesQuery);
  const environments = useQuery(environmentsQuery);
  const environment = useChosenEnvironment(environments.data);
  const selected = matrices.data?.find(({ id }) => id === selectedId);

  async function save(uploadId: string) {
    const { id } = await bodyOf(api.matrices.$post({ json: { uploadId } }));
    // Its problems depend on the environment, so the side panel finds and shows them.
    router.replace(paths.scripts(id));
    return { saved: 1, problems: [] };
  }

  return (
    <Page
      title="Test scripts"
      actions={
        <>
          {environments.data && environment && (
            <EnvironmentSelect environments={environments.data} chosen={environment} />
          )}
          <FileImport label="Upload matrices" noun="test script" accept=".csv,.xls,.xlsx,.json,.yaml" save={save} />
        </>
      }
      aside={
        selected && (
          <SidePanel title={selected.name} onClose={() => router.push(paths.scripts())}>
            <ScriptDetails matrix={selected} environment={environment} />
          </SidePanel>
        )
      }
    >
      <Loaded query={environments} what="the environments">
        {() => (
          <Loaded query={matrices} what="the test scripts">
            {(rows) =>
              rows.length > 0 ? (
                <ScriptTable matrices={rows} environment={environment} selectedId={selected?.id} />
              ) : (
                <NoScripts />
              )
            }
          </Loaded>
        )}
      </Loaded>
    </Page>
  );
}

function NoScripts() {
  return (
    <EmptyState
      icon={FileSpreadsheet}
      title="No test scripts yet"
      action={<ButtonLink href={paths.welcome()}>Start with the demo</ButtonLink>}
    >
      Drop matrices anywhere on this page: CSV, Excel, JSON or YAML. A file with the same name becomes a new version.
    </EmptyState>
  );
}
