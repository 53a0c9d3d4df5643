import type { Workspace } from "@tarpon/shared/contracts";
import { api } from "@/api/client.ts";
import { paths } from "@/shell/paths.ts";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { useMe } from "./queries.ts";

export function LeaveDialog({ workspace: { id, name }, onClose }: { workspace: Workspace; onClose(): void }) {
  const isShown = useMe()?.workspace.id === id;
  async function leave() {
    await api.workspaces[":id"].leave.$post({ param: { id } });
    if (!isShown) return;
    // A full load, before which the page must not ask about a workspace that is no longer the user's.
    location.assign(paths.welcome());
    await new Promise(() => {});
  }
  return (
    <ConfirmDialog title={`Leave ${name}?`} action="Leave" onConfirm={leave} onClose={onClose}>
      You lose access at once, and can come back only by invitation. What you made stays.
    </ConfirmDialog>
  );
}
