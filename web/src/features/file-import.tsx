import { useMutation } from "@tanstack/react-query";
import { messageOf, type Problem } from "@tarpon/shared/problems";
import { plural } from "@tarpon/shared/report";
import { useState } from "react";
import { problemsOf } from "@/api/errors.ts";
import { upload } from "@/api/uploads.ts";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { FileDrop, FilePicker } from "@/ui/file-drop.tsx";
import { ProblemList } from "@/ui/problem-list.tsx";
import { toast } from "@/ui/toasts.tsx";

/** What came of one file: how many things were saved from it, and what the user should know. */
interface Imported {
  saved: number;
  problems: Problem[];
}

interface Props {
  label: string;
  /** What a file holds, in the singular. */
  noun: string;
  accept: string;
  save(uploadId: string): Promise<Imported>;
  /** After the last file. */
  onDone?(): void;
}

/** One at a time, so that the last of two files with one name wins. A bad file does not stop the rest. */
async function importEach(files: File[], save: Props["save"], onNext: (position: string) => void): Promise<Imported> {
  const total: Imported = { saved: 0, problems: [] };
  for (const [index, file] of files.entries()) {
    onNext(files.length > 1 ? `${index + 1} of ${files.length}` : "");
    const { saved, problems } = await upload(file).then(save).catch(refusal);
    total.saved += saved;
    total.problems.push(...problems.map((problem) => ({ file: file.name, ...problem })));
  }
  return total;
}

function refusal(error: unknown): Imported {
  const problems = problemsOf(error);
  return { saved: 0, problems: problems.length > 0 ? problems : [{ severity: "error", message: messageOf(error) }] };
}

/** A page's way in for files: a button, a drop anywhere in the window, and the problems that were found. */
export function FileImport({ label, noun, accept, save, onDone }: Props) {
  const [position, setPosition] = useState("");
  const { mutate, isPending, data, reset } = useMutation({
    mutationFn: (files: File[]) => importEach(files, save, setPosition),
    onSuccess({ saved, problems }) {
      onDone?.();
      if (problems.length === 0) toast.done(`Saved ${plural(saved, noun)}.`);
    },
  });
  const start = (files: File[]) =>
    isPending ? toast.failed("Wait for the upload to finish, then drop the files again.") : mutate(files);

  return (
    <>
      <FilePicker variant="primary" accept={accept} busy={isPending} onFiles={start}>
        {(isPending && position) || label}
      </FilePicker>
      <FileDrop label={`Drop to ${label.toLowerCase()}`} onFiles={start} />
      {data && data.problems.length > 0 && (
        <Dialog
          wide
          title={data.saved > 0 ? `Saved ${plural(data.saved, noun)}` : "Nothing was saved"}
          description={`Tarpon found ${plural(data.problems.length, "problem")}.`}
          onClose={reset}
        >
          <ProblemList problems={data.problems} />
          <DialogActions closeLabel="Close" />
        </Dialog>
      )}
    </>
  );
}
