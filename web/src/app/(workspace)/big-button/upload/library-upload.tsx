import { useMutation } from "@tanstack/react-query";
import { FolderUp } from "lucide-react";
import { FileDrop, FilePicker } from "@/ui/file-drop.tsx";
import { type Picked, pickedOf, pickedOfDrop } from "./picking.ts";
import { type Choice, UploadDialog } from "./upload-dialog.tsx";

/** Files given to `offer` open the `dialog` that uploads them. */
export function useLibraryUpload(name?: string) {
  const { mutate, data, reset, isPending, submittedAt } = useMutation({
    async mutationFn(picking: Picked | Promise<Picked>): Promise<Choice> {
      // The importer is large, and most visits need none.
      const [picked, { findLibraryCsvs }] = await Promise.all([picking, import("./sending.ts")]);
      return { picked, csvPaths: await findLibraryCsvs(picked) };
    },
  });
  const dialog = data && <UploadDialog key={submittedAt} {...data} name={name} onClose={reset} />;
  return { offer: mutate, isReading: isPending, dialog };
}

/** Two pickers, and the whole window as a place to drop on. With a `name`, they offer to replace that library. */
export function LibraryUpload({ name }: { name?: string }) {
  const { offer, isReading, dialog } = useLibraryUpload(name);
  const onFiles = (files: File[]) => offer(pickedOf(files));
  return (
    <>
      <FilePicker folder icon={FolderUp} disabled={isReading} onFiles={onFiles}>
        {name ? "Replace with a folder" : "Upload a folder"}
      </FilePicker>
      <FilePicker variant={name ? "plain" : "primary"} busy={isReading} onFiles={onFiles}>
        {name ? "Replace with files" : "Upload files"}
      </FilePicker>
      <FileDrop
        label={name ? `Drop to replace ${name}` : "Drop to upload a library"}
        onFiles={(files, transfer) => offer(pickedOfDrop(files, transfer))}
      />
      {dialog}
    </>
  );
}
