import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import type { Environment, StoredVariableSet, WhenExisting } from "@tarpon/shared/contracts";
import { Braces, Download, Plus, Trash2 } from "lucide-react";
import { useState } from "react";
import { api, bodyOf, hrefOf } from "@/api/client.ts";
import { environmentsQuery } from "@/api/queries.ts";
import { useMay } from "@/shell/role.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Button, ButtonLink } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { MenuDownload, MenuItem, MenuSeparator, MoreMenu } from "@/ui/menu.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { toast } from "@/ui/toasts.tsx";
import { addresses, showInstead } from "../addresses.ts";
import { ImportFiles } from "../import-files.tsx";
import { environmentRoutes, variableSetsQuery } from "../queries.ts";
import { SideList } from "../side-list.tsx";
import { VariableSetForm } from "./variable-set-form.tsx";

const setRoutes = api["variable-sets"][":id"];

async function importSets(json: { uploadId: string; existing: WhenExisting }) {
  const { saved, skipped } = await bodyOf(api["variable-sets"].import.$post({ json }));
  return { saved: saved.length, skipped: skipped.length, problems: [] };
}

export function VariableSetsView({ environment }: { environment: Environment }) {
  return (
    <Loaded query={useQuery(variableSetsQuery)} what="the variable sets">
      {(sets) => <VariableSets environment={environment} sets={sets} />}
    </Loaded>
  );
}

function VariableSets({ environment, sets }: { environment: Environment; sets: StoredVariableSet[] }) {
  const view = useViewState();
  const mayChange = useMay("tester");
  const isAdding = mayChange && view.get("add") === "set";
  const wanted = view.get("set") ?? environment.variableSet?.id ?? sets[0]?.id;
  const chosen = isAdding ? undefined : sets.find(({ id }) => id === wanted);
  const items = sets.map(({ id, name }) => ({
    name,
    href: addresses.variableSets(environment.id, id),
    current: id === chosen?.id,
    after: id === environment.variableSet?.id && <span className="font-normal text-muted text-xs">in use</span>,
  }));
  const head = mayChange && (
    <>
      <ButtonLink icon={Plus} href={addresses.newVariableSet(environment.id)} className="flex-1">
        New set
      </ButtonLink>
      <ImportFiles noun="variable set" accept=".yaml,.yml,.json" save={importSets} />
    </>
  );
  return (
    <SideList label="Variable sets" items={items} head={head}>
      {isAdding && <VariableSetForm environmentId={environment.id} />}
      {chosen && (
        <VariableSetForm key={chosen.id} environmentId={environment.id} set={chosen}>
          <SetActions environment={environment} set={chosen} />
        </VariableSetForm>
      )}
      {!isAdding && !chosen && (
        <EmptyState icon={Braces} title={sets.length > 0 ? "There is no such variable set" : "No variable sets"}>
          A set supplies the hosts, ports and passwords that differ between environments. Bind a service's setting to a
          variable, and give each environment its own set.
        </EmptyState>
      )}
    </SideList>
  );
}

function SetActions({ environment, set: { id, name } }: { environment: Environment; set: StoredVariableSet }) {
  const [isDeleting, setDeleting] = useState(false);
  const client = useQueryClient();
  const mayChange = useMay("tester");
  const users = (useQuery(environmentsQuery).data ?? []).filter(({ variableSet }) => variableSet?.id === id);
  const adoption = useMutation({
    mutationFn: () => environmentRoutes.$patch({ param: { id: environment.id }, json: { variableSetId: id } }),
  });

  async function remove() {
    await setRoutes.$delete({ param: { id } });
    client.setQueryData(variableSetsQuery.queryKey, (all) => all?.filter((each) => each.id !== id));
    showInstead(addresses.variableSets(environment.id));
    toast.done(`Deleted ${name}.`);
  }

  return (
    <>
      <p className="min-w-0 flex-1 truncate text-muted">
        {users.length > 0 ? `Used by ${users.map((user) => user.name).join(", ")}` : "No environment uses it"}
      </p>
      {mayChange && environment.variableSet?.id !== id && (
        <Button busy={adoption.isPending} onClick={() => adoption.mutate()}>
          <span className="max-w-56 truncate">Use in {environment.name}</span>
        </Button>
      )}
      <MoreMenu of={`the variable set ${name}`}>
        <MenuDownload icon={Download} href={hrefOf(setRoutes.export.$path({ param: { id } }))}>
          Export as YAML
        </MenuDownload>
        {mayChange && (
          <>
            <MenuSeparator />
            <MenuItem icon={Trash2} danger onClick={() => setDeleting(true)}>
              Delete…
            </MenuItem>
          </>
        )}
      </MoreMenu>
      {isDeleting && (
        <ConfirmDialog title={`Delete ${name}?`} action="Delete" onConfirm={remove} onClose={() => setDeleting(false)}>
          Its variables and secrets are lost.
        </ConfirmDialog>
      )}
    </>
  );
}
