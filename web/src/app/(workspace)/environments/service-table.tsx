import type { Environment, Service } from "@tarpon/shared/contracts";
import { Network, Trash2 } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { api } from "@/api/client.ts";
import { paths } from "@/shell/paths.ts";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { MenuItem, MoreMenu } from "@/ui/menu.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { type Column, ROW_LINK, RowActions, Table } from "@/ui/table.tsx";

function addressOf({ settings }: Service): string {
  const { socketConnectHost, socketConnectPort, socketAcceptPort } = settings;
  if (socketConnectPort) return `${socketConnectHost}:${socketConnectPort}`;
  return socketAcceptPort ? `listens on ${socketAcceptPort}` : "";
}

const sessionOf = ({ settings }: Service) => [settings.senderCompID, settings.targetCompID].filter(Boolean).join(" → ");

interface Props {
  environment: Environment;
  services: Service[];
  selectedName?: string;
}

export function ServiceTable({ environment, services, selectedName }: Props) {
  if (services.length === 0) {
    return (
      <EmptyState icon={Network} title={`No services in ${environment.name}`}>
        A service is one connection, such as a FIX session. Drop Sailfish service XML, or a zip of it, anywhere on this
        page. A service with the same name is replaced.
      </EmptyState>
    );
  }
  const columns: Column<Service>[] = [
    {
      header: "Service",
      cell: ({ name }) => (
        <Link href={paths.environments(environment.id, name)} prefetch={false} title={name} className={ROW_LINK}>
          {name}
        </Link>
      ),
    },
    { header: "Type", width: "w-28", cell: ({ type }) => type },
    { header: "Address", cell: addressOf },
    { header: "Session", cell: sessionOf },
    { header: "Dictionary", cell: ({ settings }) => settings.dictionaryName },
    {
      header: "Actions",
      hideHeader: true,
      width: "w-16",
      cell: ({ name }) => <ServiceActions environment={environment} name={name} />,
    },
  ];
  return (
    <Table label="Services" columns={columns} rows={services} keyOf={({ name }) => name} selectedKey={selectedName} />
  );
}

function ServiceActions({ environment, name }: { environment: Environment; name: string }) {
  const [deleting, setDeleting] = useState(false);
  // The typed client puts a parameter into the path as it is.
  const param = { id: environment.id, name: encodeURIComponent(name) };
  return (
    <RowActions>
      <MoreMenu of={name}>
        <MenuItem icon={Trash2} danger onClick={() => setDeleting(true)}>
          Delete…
        </MenuItem>
      </MoreMenu>
      {deleting && (
        <ConfirmDialog
          title={`Delete ${name}?`}
          action="Delete"
          onConfirm={() => api.environments[":id"].services[":name"].$delete({ param })}
          onClose={() => setDeleting(false)}
        >
          Matrices that use this service will no longer run in {environment.name}.
        </ConfirmDialog>
      )}
    </RowActions>
  );
}
