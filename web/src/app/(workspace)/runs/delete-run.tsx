import type { Run } from "@tarpon/shared/contracts";
import { Trash2 } from "lucide-react";
import { useState } from "react";
import { api } from "@/api/client.ts";
import { useMay } from "@/shell/role.ts";
import { IconButton } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";

export function DeleteRun({ run, onDeleted }: { run: Run; onDeleted?(): void }) {
  const [isAsking, setAsking] = useState(false);
  const { id, number, bigButton, deletedAt } = run;
  if (!useMay("tester") || deletedAt) return null;
  async function remove() {
    await api.runs[":id"].$delete({ param: { id }, query: {} });
    onDeleted?.();
  }
  return (
    <>
      <IconButton icon={Trash2} label={`Delete run ${number}`} onClick={() => setAsking(true)} />
      {isAsking && (
        <ConfirmDialog
          title={`Delete run #${number}?`}
          action="Delete"
          onConfirm={remove}
          onClose={() => setAsking(false)}
        >
          {bigButton
            ? `It leaves the list of runs. Big Button #${bigButton.number} keeps its result and its report.`
            : "It leaves the list of runs, and its report is removed for good."}{" "}
          Its verdicts still count in the statistics.
        </ConfirmDialog>
      )}
    </>
  );
}
