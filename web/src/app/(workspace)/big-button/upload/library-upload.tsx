import { useMutation } from "@tanstack/react-query";
import { FolderUp } from "lucide-react";
import { FileDrop, FilePicker } from "@/ui/file-drop.tsx";
import { type Picked, pickedOf, pickedOfDrop } from "./picking.ts";
import { type Choice, UploadDialog } from "./upload-dialog.tsx";

/** Two pickers, and the whole window as a place to drop on. With a `name`, they offer to replace that library. */
export function LibraryUpload({ name }: { name?: string }) {
  const { mutate, data, reset, isPending, submittedAt } = useMutation({
    async mutationFn(picking: Picked | Promise<Picked>): Promise<Choice> {
      // The importer is large, and most visits need none.
      const [picked, { findLibraryCsvs }] = await Promise.all([picking, import("./sending.ts")]);
      return { picked, csvPaths: await findLibraryCsvs(picked) };
    },
  });
  const onFiles = (files: File[]) => mutate(pickedOf(files));
  return (
    <>
      <FilePicker folder icon={FolderUp} disabled={isPending} onFiles={onFiles}>
        {name ? "Replace with a folder" : "Upload a folder"}
      </FilePicker>
      <FilePicker variant={name ? "plain" : "primary"} busy={isPending} onFiles={onFiles}>
        {name ? "Replace with files" : "Upload files"}
      </FilePicker>
      <FileDrop
        label={name ? `Drop to replace ${name}` : "Drop to upload a library"}
        onFiles={(files, transfer) => mutate(pickedOfDrop(files, transfer))}
      />
      {data && <UploadDialog key={submittedAt} {...data} name={name} onClose={reset} />}
    </>
  );
}
