import { Upload } from "lucide-react";
import { useEffect, useEffectEvent, useRef, useState } from "react";
import { Button, type ButtonProps } from "./button.tsx";

interface FilePickerProps extends Omit<ButtonProps, "onClick"> {
  accept?: string;
  multiple?: boolean;
  /** Takes all the files of one folder, each with its `webkitRelativePath`. */
  folder?: boolean;
  onFiles(files: File[]): void;
}

export function FilePicker({ accept, multiple = true, folder, onFiles, ...button }: FilePickerProps) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button icon={Upload} {...button} onClick={() => input.current?.click()} />
      <input
        ref={input}
        type="file"
        hidden
        multiple={multiple}
        accept={accept}
        {...(folder && { webkitdirectory: "" })}
        onChange={({ currentTarget }) => {
          if (currentTarget.files?.length) onFiles([...currentTarget.files]);
          // Otherwise choosing the same file again, after mending it, would not count as a change.
          currentTarget.value = "";
        }}
      />
    </>
  );
}

interface FileDropProps {
  label: string;
  /** `transfer` can be read only until this returns. */
  onFiles(files: File[], transfer: DataTransfer): void;
}

/** Makes the whole window take dropped files. */
export function FileDrop({ label, onFiles }: FileDropProps) {
  // Entering a child comes before leaving its parent, so only a count tells when the drag has left the window.
  const [depth, setDepth] = useState(0);
  const onDrag = useEffectEvent((event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    if (event.type === "dragenter") setDepth((entered) => entered + 1);
    if (event.type === "dragleave") setDepth((entered) => Math.max(0, entered - 1));
    if (event.type !== "drop") return;
    setDepth(0);
    onFiles([...event.dataTransfer.files], event.dataTransfer);
  });

  useEffect(() => {
    const listening = new AbortController();
    for (const type of ["dragenter", "dragover", "dragleave", "drop"] as const) {
      window.addEventListener(type, (event) => onDrag(event), { signal: listening.signal });
    }
    return () => listening.abort();
  }, []);

  if (depth === 0) return null;
  return (
    <div className="pointer-events-none fixed inset-3 z-10 flex flex-col items-center justify-center gap-3 rounded-xl border-2 border-accent border-dashed bg-accent-soft/95 font-medium text-accent text-base">
      <Upload className="size-7" />
      {label}
    </div>
  );
}
