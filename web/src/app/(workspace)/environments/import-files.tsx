import { useMutation } from "@tanstack/react-query";
import type { WhenExisting } from "@tarpon/shared/contracts";
import { messageOf, type Problem } from "@tarpon/shared/problems";
import { plural } from "@tarpon/shared/report";
import { useState } from "react";
import { problemsOf, statusOf } from "@/api/errors.ts";
import { upload } from "@/api/uploads.ts";
import { Button } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { FileDrop, FilePicker } from "@/ui/file-drop.tsx";
import { ProblemList } from "@/ui/problem-list.tsx";
import { toast } from "@/ui/toasts.tsx";

interface Imported {
  saved: number;
  skipped: number;
  problems: Problem[];
}

interface Outcome extends Imported {
  /** Files that were refused whole, for a name that is taken. */
  clashes: { file: File; message: string }[];
}

interface Props {
  /** What a file holds, in the singular. */
  noun: string;
  accept: string;
  save(json: { uploadId: string; existing: WhenExisting }): Promise<Imported>;
}

const NOTHING: Outcome = { saved: 0, skipped: 0, problems: [], clashes: [] };

async function importEach(files: File[], existing: WhenExisting, save: Props["save"], earlier: Outcome) {
  const total: Outcome = { ...earlier, problems: [...earlier.problems], clashes: [] };
  for (const file of files) {
    const note = (problems: Problem[]) =>
      total.problems.push(...problems.map((each) => ({ file: file.name, ...each })));
    try {
      const { saved, skipped, problems } = await save({ uploadId: await upload(file), existing });
      total.saved += saved;
      total.skipped += skipped;
      note(problems);
    } catch (error) {
      const message = messageOf(error);
      if (existing === "refuse" && statusOf(error) === 409) total.clashes.push({ file, message });
      else note(problemsOf(error).length > 0 ? problemsOf(error) : [{ severity: "error", message }]);
    }
  }
  return total;
}

/** A button and a drop anywhere in the window. Nothing that exists is replaced without asking. */
export function ImportFiles({ noun, accept, save }: Props) {
  const [outcome, setOutcome] = useState<Outcome>();
  const summaryOf = ({ saved, skipped }: Imported) =>
    `${saved > 0 ? `Saved ${plural(saved, noun)}` : "Nothing was saved"}${skipped > 0 ? `, and ${skipped} skipped` : ""}`;

  function conclude(total: Outcome) {
    const needsReading = total.clashes.length > 0 || total.problems.length > 0;
    setOutcome(needsReading ? total : undefined);
    if (!needsReading) toast.done(`${summaryOf(total)}.`);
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
        <Dialog
          wide
          title={summaryOf(outcome)}
          description={`Tarpon found ${plural(outcome.problems.length, "problem")}.`}
          onClose={() => setOutcome(undefined)}
        >
          <ProblemList problems={outcome.problems} />
          <DialogActions closeLabel="Close" />
        </Dialog>
      )}
    </>
  );
}
