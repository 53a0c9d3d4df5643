import { useMutation, useQuery } from "@tanstack/react-query";
import { MAX_NAME_LENGTH, type SavedLibrary } from "@tarpon/shared/contracts";
import type { Problem } from "@tarpon/shared/problems";
import { useRouter } from "next/navigation";
import { type FormEvent, useState } from "react";
import { problemsOf, statusOf } from "@/api/errors.ts";
import { paths } from "@/shell/paths.ts";
import { Button } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { Select, TextField } from "@/ui/fields.tsx";
import { ErrorNotice } from "@/ui/notice.tsx";
import { toast } from "@/ui/toasts.tsx";
import { LibraryProblems } from "../library-problems.tsx";
import { librariesQuery } from "../queries.ts";
import type { Picked } from "./picking.ts";

export interface Choice {
  picked: Picked;
  /** Empty where the CSV is inside a zip. */
  csvPaths: string[];
}

const stemOf = (path: string) => path.replace(/.*\//, "").replace(/(?<=.)\.[^.]+$/, "");

function Refusal({ problems, replaces, onClose }: { problems: Problem[]; replaces?: string; onClose(): void }) {
  const outcome = replaces ? `${replaces} stays as it was.` : "Nothing was saved.";
  return (
    <Dialog
      wide
      title="The library was refused"
      description={`${outcome} Mend these, and upload it again.`}
      onClose={onClose}
    >
      <LibraryProblems problems={problems} />
      <DialogActions closeLabel="Close" />
    </Dialog>
  );
}

export function UploadDialog({ picked, csvPaths, name: given, onClose }: Choice & { name?: string; onClose(): void }) {
  const router = useRouter();
  const [csvPath, setCsvPath] = useState(csvPaths[0]);
  const [typed, setTyped] = useState(given);
  const source = csvPath ?? [...picked.keys()].join(", ");
  const name = (typed ?? stemOf(source)).trim();
  const replaces = useQuery(librariesQuery).data?.find((library) => library.name === name)?.name;
  const { mutate, isPending, error } = useMutation({
    mutationFn: async () => (await import("./sending.ts")).sendLibrary(picked, { name, csvPath }),
    onSuccess({ id, version, problems }: SavedLibrary) {
      toast.done(version > 1 ? `Replaced ${name}.` : `Saved ${name}.`);
      router.push(paths.library(id, problems.length > 0 ? "problems" : undefined));
      onClose();
    },
    meta: { showsError: true },
  });
  function submit(event: FormEvent) {
    event.preventDefault();
    if (!isPending) mutate();
  }

  const problems = statusOf(error) === 422 ? problemsOf(error) : [];
  if (problems.length > 0) return <Refusal problems={problems} replaces={replaces} onClose={onClose} />;
  return (
    <Dialog
      title="Upload a library"
      description={csvPaths.length > 1 ? "Several of the files are libraries. Choose one." : source}
      onClose={onClose}
    >
      <form onSubmit={submit} className="flex flex-col gap-4">
        {csvPaths.length > 1 && (
          <Select
            aria-label="Library CSV"
            value={csvPath}
            options={csvPaths.map((path) => ({ value: path, label: path }))}
            onChange={({ currentTarget }) => setCsvPath(currentTarget.value)}
          />
        )}
        <TextField
          name="name"
          label="Name"
          maxLength={MAX_NAME_LENGTH}
          autoComplete="off"
          value={typed ?? name}
          onValueChange={setTyped}
          hint={replaces && "This takes the place of the library with that name, also in its schedules."}
        />
        {error && <ErrorNotice error={error} />}
        <DialogActions>
          <Button type="submit" variant="primary" busy={isPending} disabled={name === ""}>
            {replaces ? "Replace" : "Upload"}
          </Button>
        </DialogActions>
      </form>
    </Dialog>
  );
}
