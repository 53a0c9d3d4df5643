import { useQueryClient } from "@tanstack/react-query";
import type { Runner } from "@tarpon/shared/contracts";
import { Ban, KeyRound, Trash2 } from "lucide-react";
import { useState } from "react";
import { api, bodyOf } from "@/api/client.ts";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { MenuItem, MenuSeparator, MoreMenu } from "@/ui/menu.tsx";
import { RowActions } from "@/ui/table.tsx";
import { runnersQuery } from "../queries.ts";
import type { RunnerWithToken } from "./token-dialog.tsx";

export function RunnerActions({ runner, onToken }: { runner: Runner; onToken(runner: RunnerWithToken): void }) {
  const { id, name, status } = runner;
  const client = useQueryClient();
  const [asked, setAsked] = useState<keyof typeof questions>();
  const [routes, param] = [api.runners[":id"], { id }];

  const questions = {
    token: {
      title: `Give ${name} a new token?`,
      action: "Replace the token",
      children: "A process that has the old one is cut off, and the runs that it has begun are interrupted.",
      onConfirm: async () => onToken(await bodyOf(routes.token.$post({ param }))),
    },
    revoke: {
      title: `Revoke ${name}?`,
      action: "Revoke",
      children:
        "Its process is cut off, its runs are interrupted, and queued ones never start. A new token brings it back.",
      onConfirm: () => routes.revoke.$post({ param }),
    },
    remove: {
      title: `Delete ${name}?`,
      action: "Delete",
      children: "Its process is cut off, and its token and log go with it. The reports of past runs are kept.",
      async onConfirm() {
        await routes.$delete({ param });
        client.setQueryData(runnersQuery.queryKey, (all) => all?.filter((each) => each.id !== id));
        client.removeQueries({ predicate: ({ queryKey }) => queryKey.includes(id) });
      },
    },
  };

  return (
    <RowActions>
      <MoreMenu of={name}>
        <MenuItem icon={KeyRound} onClick={() => setAsked("token")}>
          New token…
        </MenuItem>
        <MenuSeparator />
        {status !== "revoked" && (
          <MenuItem icon={Ban} danger onClick={() => setAsked("revoke")}>
            Revoke…
          </MenuItem>
        )}
        <MenuItem icon={Trash2} danger onClick={() => setAsked("remove")}>
          Delete…
        </MenuItem>
      </MoreMenu>
      {asked && <ConfirmDialog {...questions[asked]} onClose={() => setAsked(undefined)} />}
    </RowActions>
  );
}
