"use client";

import { useQuery } from "@tanstack/react-query";
import type { ApiKey } from "@tarpon/shared/contracts";
import { KeyRound, Plus } from "lucide-react";
import { useState } from "react";
import { api } from "@/api/client.ts";
import { apiKeysQuery } from "@/api/queries.ts";
import { Badge } from "@/ui/badge.tsx";
import { Button } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, RowActions, Table } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { ROLE_NAMES } from "../roles.ts";
import { NewKeyDialog } from "./new-key-dialog.tsx";

const timeOrNever = (at: string | null) => (at ? <Time at={at} /> : <span className="text-muted">Never</span>);

const COLUMNS: Column<ApiKey>[] = [
  {
    header: "Name",
    cell: ({ name }) => (
      <span title={name} className="font-medium">
        {name}
      </span>
    ),
  },
  { header: "Key", width: "w-36", cell: ({ start }) => <code className="text-xs">{start}…</code> },
  { header: "Role", width: "w-20", cell: ({ role }) => ROLE_NAMES[role] },
  { header: "Made by", cell: ({ createdBy }) => <span title={createdBy}>{createdBy}</span> },
  { header: "Made", width: "w-32", cell: ({ createdAt }) => <Time at={createdAt} /> },
  { header: "Last used", width: "w-32", cell: ({ lastUsedAt }) => timeOrNever(lastUsedAt) },
  {
    header: "Expires",
    width: "w-32",
    cell: ({ expiresAt }) =>
      expiresAt && Date.parse(expiresAt) < Date.now() ? <Badge tone="bad">Expired</Badge> : timeOrNever(expiresAt),
  },
  { header: "Actions", hideHeader: true, width: "w-28", cell: (key) => <Revoke apiKey={key} /> },
];

export default function ApiKeysPage() {
  const keys = useQuery(apiKeysQuery);
  const [creating, setCreating] = useState(false);
  return (
    <Page
      title="API keys"
      actions={
        <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
          New key
        </Button>
      }
    >
      <Loaded query={keys} what="the API keys">
        {(rows) =>
          rows.length > 0 ? (
            <Table label="API keys" columns={COLUMNS} rows={rows} keyOf={({ id }) => id} />
          ) : (
            <EmptyState icon={KeyRound} title="No API keys yet">
              A key lets the tarpon command, or a pipeline, start runs in this workspace and read their results.
            </EmptyState>
          )
        }
      </Loaded>
      {creating && <NewKeyDialog onClose={() => setCreating(false)} />}
    </Page>
  );
}

function Revoke({ apiKey: { id, name } }: { apiKey: ApiKey }) {
  const [asking, setAsking] = useState(false);
  return (
    <RowActions>
      <Button size="small" aria-label={`Revoke ${name}`} onClick={() => setAsking(true)}>
        Revoke
      </Button>
      {asking && (
        <ConfirmDialog
          title={`Revoke ${name}?`}
          action="Revoke"
          onConfirm={() => api["api-keys"][":id"].$delete({ param: { id } })}
          onClose={() => setAsking(false)}
        >
          Whatever uses this key is refused from now on.
        </ConfirmDialog>
      )}
    </RowActions>
  );
}
