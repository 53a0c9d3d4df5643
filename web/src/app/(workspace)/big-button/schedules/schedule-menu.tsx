import { useMutation } from "@tanstack/react-query";
import type { Schedule } from "@tarpon/shared/contracts";
import { Pencil, Power, Trash2 } from "lucide-react";
import { useState } from "react";
import { useMay } from "@/shell/role.ts";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { MenuItem, MoreMenu } from "@/ui/menu.tsx";
import { scheduleApi } from "./queries.ts";

export function ScheduleMenu({
  schedule: { id, name, enabled, cleanup },
  onEdit,
}: {
  schedule: Schedule;
  onEdit(): void;
}) {
  const [isAsking, setAsking] = useState(false);
  const mayChange = useMay("admin") || cleanup.length === 0;
  const toggle = useMutation({ mutationFn: () => scheduleApi.$patch({ param: { id }, json: { enabled: !enabled } }) });
  return (
    <>
      <MoreMenu of={name}>
        {mayChange && (
          <MenuItem icon={Pencil} onClick={onEdit}>
            Edit…
          </MenuItem>
        )}
        {(mayChange || enabled) && (
          <MenuItem icon={Power} onClick={() => toggle.mutate()}>
            Switch {enabled ? "off" : "on"}
          </MenuItem>
        )}
        <MenuItem icon={Trash2} danger onClick={() => setAsking(true)}>
          Delete…
        </MenuItem>
      </MoreMenu>
      {isAsking && (
        <ConfirmDialog
          title={`Delete ${name}?`}
          action="Delete"
          onConfirm={() => scheduleApi.$delete({ param: { id } })}
          onClose={() => setAsking(false)}
        >
          It starts nothing more. The Big Buttons that it has started stay.
        </ConfirmDialog>
      )}
    </>
  );
}
