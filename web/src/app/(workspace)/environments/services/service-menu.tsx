import { useQuery, useQueryClient } from "@tanstack/react-query";
import { type Environment, idSchema, serviceNameSchema } from "@tarpon/shared/contracts";
import { ArrowLeftRight, CircleStop, Copy, Download, Pencil, RotateCw, ScrollText, Trash2 } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { z } from "zod";
import { hrefOf } from "@/api/client.ts";
import { environmentsQuery, servicesQuery } from "@/api/queries.ts";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { useHasUnsavedEdits } from "@/shell/unsaved-guard.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { SelectField, TextField } from "@/ui/fields.tsx";
import { FormDialog } from "@/ui/form-dialog.tsx";
import { MenuDownload, MenuItem, MenuSeparator, MoreMenu } from "@/ui/menu.tsx";
import { toast } from "@/ui/toasts.tsx";
import { addresses, type ServiceTab, show, showInstead } from "../addresses.ts";
import { serviceKey, serviceParam, serviceRoutes } from "../queries.ts";
import { useGiveOrder } from "./commands.ts";
import { isRunning, type LiveService } from "./status.tsx";

const renaming = z.object({ name: serviceNameSchema });
const copying = z.object({ name: serviceNameSchema.optional(), environmentId: idSchema });

export const messagesOf = (environment: string, service: string) =>
  paths.messages({ environment, query: `msg_service = '${service.replaceAll("'", "''")}'` });

interface Props {
  environment: Environment;
  service: LiveService;
  /** Where the service is open, and not a row of the table. */
  tab?: ServiceTab;
}

export function ServiceMenu({ environment, service, tab }: Props) {
  const { id } = environment;
  const { name } = service;
  const param = serviceParam(id, name);
  const [asking, setAsking] = useState<"copy" | "rename" | "delete">();
  const close = () => setAsking(undefined);
  const client = useQueryClient();
  const router = useRouter();
  const give = useGiveOrder(id);
  const mayChange = useMay("tester");
  const isEditing = useHasUnsavedEdits();

  /** At once, so that nothing more is asked about the old name. */
  function forget(newName?: string) {
    client.setQueryData(servicesQuery(id).queryKey, (all) =>
      all?.flatMap((each) => (each.name !== name ? [each] : newName ? [{ ...each, name: newName }] : [])),
    );
    client.removeQueries({ queryKey: serviceKey(id, name) });
    if (tab) showInstead(newName ? addresses.service(id, newName, tab) : addresses.services(id));
  }

  async function rename(json: z.output<typeof renaming>) {
    await serviceRoutes.$patch({ param, json });
    if (json.name !== name) forget(json.name);
  }

  async function remove() {
    await serviceRoutes.$delete({ param });
    forget();
    toast.done(`Deleted ${name}.`);
  }

  return (
    <>
      <MoreMenu of={name}>
        {!tab && (
          <>
            <MenuItem icon={ScrollText} onClick={() => show(addresses.service(id, name, "log"))}>
              Log
            </MenuItem>
            <MenuItem icon={ArrowLeftRight} onClick={() => router.push(messagesOf(id, name))}>
              Messages
            </MenuItem>
          </>
        )}
        {mayChange && isRunning(service) && (
          <MenuItem icon={RotateCw} onClick={() => give({ action: "restart", services: [name] })}>
            Restart
          </MenuItem>
        )}
        {mayChange && !service.standing.canStop && (service.keepUp || service.status === "ERROR") && (
          <MenuItem icon={CircleStop} onClick={() => give({ action: "stop", services: [name] })}>
            Stop
          </MenuItem>
        )}
        <MenuDownload icon={Download} href={hrefOf(serviceRoutes.export.$path({ param }))}>
          Export as XML
        </MenuDownload>
        {mayChange && !isEditing && (
          <>
            <MenuItem icon={Copy} onClick={() => setAsking("copy")}>
              Copy…
            </MenuItem>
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
      {asking === "copy" && <CopyDialog environmentId={id} name={name} onClose={close} />}
      {asking === "rename" && (
        <FormDialog
          title={`Rename ${name}`}
          description="It keeps its sequence numbers and its log. Matrices that name it must be changed too."
          action="Rename"
          schema={renaming}
          onSubmit={rename}
          onClose={close}
        >
          <TextField name="name" label="Name" defaultValue={name} autoComplete="off" />
        </FormDialog>
      )}
      {asking === "delete" && (
        <ConfirmDialog title={`Delete ${name}?`} action="Delete" onConfirm={remove} onClose={close}>
          Its settings, secrets and sequence numbers are lost, and matrices that use it will no longer run in{" "}
          {environment.name}.
        </ConfirmDialog>
      )}
    </>
  );
}

function CopyDialog({ environmentId, name, onClose }: { environmentId: string; name: string; onClose(): void }) {
  const environments = useQuery(environmentsQuery).data ?? [];

  async function copy(typed: z.output<typeof copying>) {
    const json = { name: typed.environmentId === environmentId ? `${name}-copy` : name, ...typed };
    await serviceRoutes.copy.$post({ param: serviceParam(environmentId, name), json });
    toast.done(`Copied it to ${environments.find(({ id }) => id === json.environmentId)?.name} as ${json.name}.`);
  }

  return (
    <FormDialog
      title={`Copy ${name}`}
      description="The copy gets its settings and secrets, but not its sequence numbers."
      action="Copy"
      schema={copying}
      onSubmit={copy}
      onClose={onClose}
    >
      <TextField
        name="name"
        label="Name of the copy"
        hint={`Left empty, it is ${name}-copy here, and ${name} in another environment.`}
        autoComplete="off"
      />
      <SelectField
        name="environmentId"
        label="Into the environment"
        defaultValue={environmentId}
        options={environments.map((each) => ({ value: each.id, label: each.name }))}
      />
    </FormDialog>
  );
}
