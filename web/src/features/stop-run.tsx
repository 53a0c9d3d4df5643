import type { Run } from "@tarpon/shared/contracts";
import { Square } from "lucide-react";
import { useState } from "react";
import { api } from "@/api/client.ts";
import { Button, type ButtonLook } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";

export function StopRun({ run, size }: { run: Run; size?: ButtonLook["size"] }) {
  const [asking, setAsking] = useState(false);
  return (
    <>
      <Button size={size} icon={Square} busy={run.stopRequested} onClick={() => setAsking(true)}>
        Stop
      </Button>
      {asking && (
        <ConfirmDialog
          title={`Stop run #${run.number}?`}
          action="Stop the run"
          onConfirm={() => api.runs[":id"].stop.$post({ param: { id: run.id } })}
          onClose={() => setAsking(false)}
        >
          The report keeps what has been done. Orders that were already sent stay with the venue.
        </ConfirmDialog>
      )}
    </>
  );
}
