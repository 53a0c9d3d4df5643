import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { upload } from "@/api/uploads.ts";
import { FileDrop, FilePicker } from "@/ui/file-drop.tsx";
import { toast } from "@/ui/toasts.tsx";
import { describeImport, type ImportOutcome, refusalOf, withFile } from "./import-outcome.ts";
import { ImportProblems } from "./import-problems.tsx";

interface Props {
  label: string;
  /** What a file holds, in the singular. */
  noun: string;
  accept: string;
  save(uploadId: string): Promise<ImportOutcome>;
  /** After the last file. */
  onDone?(): void;
}

/** One at a time, so that the last of two files with one name wins. A bad file does not stop the rest. */
async function importEach(files: File[], save: Props["save"], onNext: (position: string) => void) {
  let total: ImportOutcome = { saved: 0, problems: [] };
  for (const [index, file] of files.entries()) {
    onNext(files.length > 1 ? `${index + 1} of ${files.length}` : "");
    total = withFile(total, file, await upload(file).then(save).catch(refusalOf));
  }
  return total;
}

/** A page's way in for files: a button, a drop anywhere in the window, and the problems that were found. */
export function FileImport({ label, noun, accept, save, onDone }: Props) {
  const [position, setPosition] = useState("");
  const { mutate, isPending, data, reset } = useMutation({
    mutationFn: (files: File[]) => importEach(files, save, setPosition),
    onSuccess(outcome) {
      onDone?.();
      if (outcome.problems.length === 0) toast.done(`${describeImport(outcome, noun)}.`);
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
      {data && data.problems.length > 0 && <ImportProblems outcome={data} noun={noun} onClose={reset} />}
    </>
  );
}
