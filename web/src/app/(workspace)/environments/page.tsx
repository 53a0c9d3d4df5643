"use client";

import { useQuery, useQueryClient } from "@tanstack/react-query";
import type { Environment } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { Network, Plus, Trash2 } from "lucide-react";
import { useRouter, useSearchParams } from "next/navigation";
import { useState } from "react";
import { api, bodyOf } from "@/api/client.ts";
import { environmentsQuery, forgetDeleted, servicesQuery } from "@/api/queries.ts";
import { chooseEnvironment, EnvironmentSelect, useChosenEnvironment } from "@/features/environment-choice.tsx";
import { FileImport } from "@/features/file-import.tsx";
import { paths } from "@/shell/paths.ts";
import { Button } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { MenuItem, MoreMenu } from "@/ui/menu.tsx";
import { Page, SidePanel } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { NewEnvironmentDialog } from "./new-environment-dialog.tsx";
import { ServiceSettings } from "./service-settings.tsx";
import { ServiceTable } from "./service-table.tsx";

export default function EnvironmentsPage() {
  const router = useRouter();
  const search = useSearchParams();
  const environments = useQuery(environmentsQuery);
  const remembered = useChosenEnvironment(environments.data);
  const environment = environments.data?.find(({ id }) => id === search.get("id")) ?? remembered;
  const services = useQuery({ ...servicesQuery(environment?.id ?? ""), enabled: environment !== undefined });
  const selected = services.data?.find(({ name }) => name === search.get("service"));
  const [creating, setCreating] = useState(false);

  function show(id: string) {
    chooseEnvironment(id);
    router.push(paths.environments(id));
  }

  return (
    <Page
      title="Environments"
      context={
        environments.data &&
        environment && (
          <EnvironmentSelect environments={environments.data} chosen={environment} onChoose={show} hideLabel />
        )
      }
      actions={
        <>
          <Button icon={Plus} onClick={() => setCreating(true)}>
            New environment
          </Button>
          {environment && <EnvironmentActions environment={environment} />}
        </>
      }
      aside={
        selected && (
          <SidePanel title={selected.name} onClose={() => router.push(paths.environments(environment?.id))}>
            <ServiceSettings service={selected} />
          </SidePanel>
        )
      }
    >
      <Loaded query={environments} what="the environments">
        {() =>
          environment ? (
            <Loaded query={services} what="the services">
              {(rows) => <ServiceTable environment={environment} services={rows} selectedName={selected?.name} />}
            </Loaded>
          ) : (
            <EmptyState icon={Network} title="No environments">
              An environment holds the connections to one system under test.
            </EmptyState>
          )
        }
      </Loaded>
      {creating && <NewEnvironmentDialog onCreated={show} onClose={() => setCreating(false)} />}
    </Page>
  );
}

function EnvironmentActions({ environment: { id, name, services } }: { environment: Environment }) {
  const [deleting, setDeleting] = useState(false);
  const client = useQueryClient();
  const routes = api.environments[":id"];

  async function remove() {
    await routes.$delete({ param: { id } });
    forgetDeleted(client, "environments", id);
  }

  async function save(uploadId: string) {
    const { items, problems } = await bodyOf(routes.services.$post({ param: { id }, json: { uploadId } }));
    return { saved: items.length, problems };
  }

  return (
    <>
      <FileImport label="Import services" noun="service" accept=".xml,.zip" save={save} />
      <MoreMenu of={name}>
        <MenuItem icon={Trash2} danger onClick={() => setDeleting(true)}>
          Delete this environment…
        </MenuItem>
      </MoreMenu>
      {deleting && (
        <ConfirmDialog title={`Delete ${name}?`} action="Delete" onConfirm={remove} onClose={() => setDeleting(false)}>
          It is deleted with its {plural(services, "service")}. The reports of past runs are kept.
        </ConfirmDialog>
      )}
    </>
  );
}
