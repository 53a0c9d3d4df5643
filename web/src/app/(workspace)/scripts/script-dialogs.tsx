import { useQueryClient } from "@tanstack/react-query";
import { nameSchema, type StoredDocument } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { useRef, useState } from "react";
import { z } from "zod";
import { api } from "@/api/client.ts";
import { statusOf } from "@/api/errors.ts";
import { forgetDeleted } from "@/api/queries.ts";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { TextField } from "@/ui/fields.tsx";
import { FormDialog } from "@/ui/form-dialog.tsx";
import { toast } from "@/ui/toasts.tsx";

const NAMED_SCRIPTS = 5;

export function RenameDialog({ matrix, onClose }: { matrix: StoredDocument; onClose(): void }) {
  return (
    <FormDialog
      title={`Rename ${matrix.name}`}
      action="Rename"
      schema={z.object({ name: nameSchema })}
      onSubmit={(json) => api.matrices[":id"].$patch({ param: { id: matrix.id }, json })}
      onClose={onClose}
    >
      <TextField
        name="name"
        label="Name"
        defaultValue={matrix.name}
        hint="An uploaded file of this name becomes its next version."
      />
    </FormDialog>
  );
}

interface DeleteProps {
  matrices: readonly StoredDocument[];
  /** For each one, as it goes. */
  onDeleted(id: string): void;
  onClose(): void;
}

export function DeleteDialog({ matrices, onDeleted, onClose }: DeleteProps) {
  const client = useQueryClient();
  const [done, setDone] = useState(0);
  const isCancelled = useRef(false);
  const isOne = matrices.length === 1;
  const names = matrices.slice(0, NAMED_SCRIPTS).map(({ name }) => name);
  const subject = isOne ? names[0] : plural(matrices.length, "test script");

  async function remove() {
    for (const { id } of matrices.slice(done)) {
      if (isCancelled.current) return;
      await api.matrices[":id"].$delete({ param: { id } }).catch((error) => {
        // Someone else was quicker.
        if (statusOf(error) !== 404) throw error;
      });
      onDeleted(id);
      forgetDeleted(client, "matrices", id);
      setDone((count) => count + 1);
    }
    toast.done(`Deleted ${subject}.`);
  }

  function close() {
    isCancelled.current = true;
    onClose();
  }

  return (
    <ConfirmDialog title={`Delete ${subject}?`} action="Delete" onConfirm={remove} onClose={close}>
      {!isOne && (
        <span className="mb-2 block text-ink">
          {names.join(", ")}
          {matrices.length > names.length && ` and ${matrices.length - names.length} more`}
        </span>
      )}
      Every version is deleted. The reports of past runs are kept.
      {!isOne && done > 0 && ` ${done} done so far.`}
    </ConfirmDialog>
  );
}
