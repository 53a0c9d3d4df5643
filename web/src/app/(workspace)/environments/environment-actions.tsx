import { useQueryClient } from "@tanstack/react-query";
import { DEFAULT_ENVIRONMENT, type Environment, nameSchema } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { Copy, Download, Pencil, Plus, Trash2 } from "lucide-react";
import { useState } from "react";
import { z } from "zod";
import { api, bodyOf, hrefOf } from "@/api/client.ts";
import { environmentsQuery, forgetDeleted } from "@/api/queries.ts";
import { chooseEnvironment } from "@/features/environment-choice.tsx";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { Button } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { TextField } from "@/ui/fields.tsx";
import { FormDialog } from "@/ui/form-dialog.tsx";
import { MenuDownload, MenuItem, MenuSeparator, MoreMenu } from "@/ui/menu.tsx";
import { toast } from "@/ui/toasts.tsx";
import { addresses, show, showInstead } from "./addresses.ts";
import { environmentRoutes } from "./queries.ts";

const named = z.object({ name: nameSchema });

export function EnvironmentActions({ environment, disabled }: { environment: Environment; disabled: boolean }) {
  const { id, name, services } = environment;
  const param = { id };
  const [asking, setAsking] = useState<"new" | "copy" | "rename" | "delete">();
  const client = useQueryClient();
  const mayChange = useMay("tester") && !disabled;
  const close = () => setAsking(undefined);

  async function open(made: Environment) {
    await client.invalidateQueries(environmentsQuery);
    chooseEnvironment(made.id);
    show(addresses.services(made.id));
  }

  async function remove() {
    await environmentRoutes.$delete({ param });
    forgetDeleted(client, "environments", id);
    showInstead(paths.environments());
    toast.done(`Deleted ${name}.`);
  }

  return (
    <>
      {useMay("tester") && (
        <Button icon={Plus} disabled={disabled} onClick={() => setAsking("new")}>
          New environment
        </Button>
      )}
      <MoreMenu of={`the environment ${name}`}>
        <MenuDownload icon={Download} href={hrefOf(environmentRoutes.export.$path({ param, query: {} }))}>
          Export as zip
        </MenuDownload>
        {mayChange && (
          <MenuItem icon={Copy} onClick={() => setAsking("copy")}>
            Copy…
          </MenuItem>
        )}
        {mayChange && name !== DEFAULT_ENVIRONMENT && (
          <>
            <MenuItem icon={Pencil} onClick={() => setAsking("rename")}>
              Rename…
            </MenuItem>
            <MenuSeparator />
            <MenuItem icon={Trash2} danger onClick={() => setAsking("delete")}>
              Delete…
            </MenuItem>
          </>
        )}
      </MoreMenu>
      {asking === "new" && (
        <FormDialog
          title="New environment"
          description="It holds the connections to one system under test."
          action="Create"
          schema={named}
          onSubmit={(json) => bodyOf(api.environments.$post({ json })).then(open)}
          onClose={close}
        >
          <TextField name="name" label="Name" placeholder="uat" autoComplete="off" />
        </FormDialog>
      )}
      {asking === "copy" && (
        <FormDialog
          title={`Copy ${name}`}
          description="The copy gets its services with their secrets, its runner and its variable set, but no sequence numbers."
          action="Copy"
          schema={named}
          onSubmit={(json) => bodyOf(environmentRoutes.copy.$post({ param, json })).then(open)}
          onClose={close}
        >
          <TextField name="name" label="Name of the copy" defaultValue={`${name}-copy`} autoComplete="off" />
        </FormDialog>
      )}
      {asking === "rename" && (
        <FormDialog
          title={`Rename ${name}`}
          action="Rename"
          schema={named}
          onSubmit={(json) => environmentRoutes.$patch({ param, json })}
          onClose={close}
        >
          <TextField name="name" label="Name" defaultValue={name} autoComplete="off" />
        </FormDialog>
      )}
      {asking === "delete" && (
        <ConfirmDialog title={`Delete ${name}?`} action="Delete" onConfirm={remove} onClose={close}>
          It is deleted with its {plural(services, "service")}, events and logs. The reports of past runs are kept.
        </ConfirmDialog>
      )}
    </>
  );
}
