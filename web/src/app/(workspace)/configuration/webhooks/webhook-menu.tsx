import { useMutation, useQueryClient } from "@tanstack/react-query";
import type { Webhook } from "@tarpon/shared/contracts";
import { KeyRound, Pencil, Power, Trash2 } from "lucide-react";
import { useState } from "react";
import { forgetDeleted } from "@/api/queries.ts";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { MenuItem, MenuSeparator, MoreMenu } from "@/ui/menu.tsx";
import { RotationDialog, SecretDialog, WebhookDialog } from "./dialogs.tsx";
import { webhookApi } from "./queries.ts";

export function WebhookMenu({ webhook, onDeleted }: { webhook: Webhook; onDeleted?(): void }) {
  const { id, name, enabled } = webhook;
  const client = useQueryClient();
  const [open, setOpen] = useState<"edit" | "rotate" | "delete">();
  const [secret, setSecret] = useState<string>();
  const toggle = useMutation({ mutationFn: () => webhookApi.$patch({ param: { id }, json: { enabled: !enabled } }) });
  async function remove() {
    await webhookApi.$delete({ param: { id } });
    onDeleted?.();
    forgetDeleted(client, "webhooks", id);
  }
  const dialog = { webhook, onSecret: setSecret, onClose: () => setOpen(undefined) };
  return (
    <>
      <MoreMenu of={name}>
        <MenuItem icon={Pencil} onClick={() => setOpen("edit")}>
          Edit…
        </MenuItem>
        <MenuItem icon={Power} onClick={() => toggle.mutate()}>
          Switch {enabled ? "off" : "on"}
        </MenuItem>
        <MenuItem icon={KeyRound} onClick={() => setOpen("rotate")}>
          Replace the secret…
        </MenuItem>
        <MenuSeparator />
        <MenuItem icon={Trash2} danger onClick={() => setOpen("delete")}>
          Delete…
        </MenuItem>
      </MoreMenu>
      {open === "edit" && <WebhookDialog {...dialog} />}
      {open === "rotate" && <RotationDialog {...dialog} />}
      {open === "delete" && (
        <ConfirmDialog title={`Delete ${name}?`} action="Delete" onConfirm={remove} onClose={dialog.onClose}>
          Its log goes with it, and so does whatever is still to be delivered.
        </ConfirmDialog>
      )}
      {secret && !open && <SecretDialog secret={secret} onClose={() => setSecret(undefined)} />}
    </>
  );
}
