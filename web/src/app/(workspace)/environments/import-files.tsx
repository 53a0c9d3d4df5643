import { useMutation } from "@tanstack/react-query";
import type { WhenExisting } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import { useState } from "react";
import { statusOf } from "@/api/errors.ts";
import { upload } from "@/api/uploads.ts";
import { describeImport, type ImportOutcome, refusalOf, withFile } from "@/features/import-outcome.ts";
import { ImportProblems } from "@/features/import-problems.tsx";
import { Button } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { FileDrop, FilePicker } from "@/ui/file-drop.tsx";
import { ProblemList } from "@/ui/problem-list.tsx";
import { toast } from "@/ui/toasts.tsx";

interface Outcome extends ImportOutcome {
  /** Files that were refused whole, for a name that is taken. */
  clashes: { file: File; message: string }[];
}

interface Props {
  /** What a file holds, in the singular. */
  noun: string;
  accept: string;
  save(json: { uploadId: string; existing: WhenExisting }): Promise<ImportOutcome>;
}

const NOTHING: Outcome = { saved: 0, skipped: 0, problems: [], clashes: [] };

async function importEach(files: File[], existing: WhenExisting, save: Props["save"], earlier: Outcome) {
  let total: ImportOutcome = earlier;
  const clashes: Outcome["clashes"] = [];
  for (const file of files) {
    try {
      total = withFile(total, file, await save({ uploadId: await upload(file), existing }));
    } catch (error) {
      if (existing === "refuse" && statusOf(error) === 409) clashes.push({ file, message: messageOf(error) });
      else total = withFile(total, file, refusalOf(error));
    }
  }
  return { ...total, clashes };
}

/** A button and a drop anywhere in the window. Nothing that exists is replaced without asking. */
export function ImportFiles({ noun, accept, save }: Props) {
  const [outcome, setOutcome] = useState<Outcome>();

  function conclude(total: Outcome) {
    const needsReading = total.clashes.length > 0 || total.problems.length > 0;
    setOutcome(needsReading ? total : undefined);
    if (!needsReading) toast.done(`${describeImport(total, noun)}.`);
  }

  const { mutate, isPending, variables } = useMutation({
    mutationFn: ({ files, existing }: { files: File[]; existing: WhenExisting }) =>
      importEach(files, existing, save, outcome ?? NOTHING),
    onSuccess: conclude,
  });

  function start(files: File[]) {
    if (isPending || outcome) toast.failed("Finish the present import, then drop the files again.");
    else mutate({ files, existing: "refuse" });
  }

  const answer = (existing: WhenExisting) => ({
    busy: isPending && variables?.existing === existing,
    disabled: isPending,
    onClick: () => mutate({ files: outcome?.clashes.map(({ file }) => file) ?? [], existing }),
  });

  return (
    <>
      <FilePicker accept={accept} busy={isPending} onFiles={start}>
        Import
      </FilePicker>
      <FileDrop label={`Drop to import ${noun}s`} onFiles={start} />
      {outcome && outcome.clashes.length > 0 && (
        <Dialog
          wide
          title="Some names are taken"
          description="Nothing of these files has been saved yet. Replacing keeps the secrets that a file leaves out."
          onClose={() => isPending || conclude({ ...outcome, clashes: [] })}
        >
          <ProblemList
            problems={outcome.clashes.map(({ file, message }) => ({ severity: "warning", file: file.name, message }))}
          />
          <DialogActions closeLabel="Leave these files out">
            <Button {...answer("skip")}>Skip existing</Button>
            <Button variant="danger" {...answer("replace")}>
              Replace existing
            </Button>
          </DialogActions>
        </Dialog>
      )}
      {outcome?.clashes.length === 0 && (
        <ImportProblems outcome={outcome} noun={noun} onClose={() => setOutcome(undefined)} />
      )}
    </>
  );
}
