import { useMutation } from "@tanstack/react-query";
import type { SheetFormat } from "@tarpon/shared/matrix/draft";
import type { Problem } from "@tarpon/shared/problems";
import { CopyPlus, Download, Ellipsis, History, Keyboard, Languages, Link2, Upload } from "lucide-react";
import { useRef, useState } from "react";
import { api, hrefOf } from "@/api/client.ts";
import { problemsOf } from "@/api/errors.ts";
import { paths } from "@/shell/paths.ts";
import { IconButton } from "@/ui/button.tsx";
import { copyText } from "@/ui/copyable.tsx";
import { ConfirmDialog, Dialog, DialogActions } from "@/ui/dialog.tsx";
import { download } from "@/ui/download.ts";
import { FileDrop } from "@/ui/file-drop.tsx";
import { Menu, MenuDownload, MenuItem, MenuSeparator } from "@/ui/menu.tsx";
import { toast } from "@/ui/toasts.tsx";
import { assistantFor } from "../assistant/client.ts";
import { fetchLatest } from "../queries.ts";
import { ShortcutsDialog } from "../shortcuts-dialog.tsx";
import { useStore } from "../state/context.ts";
import { isUnsaved } from "../state/store.ts";
import { EncodingDialog } from "./encoding-dialog.tsx";
import { SomeProblems } from "./save-dialogs.tsx";
import { asFile, type Saving, saveFile, withFormat } from "./use-saving.ts";
import { VersionsDialog } from "./versions-dialog.tsx";

const DOWNLOADS: [SheetFormat, string][] = [
  ["xlsx", "a workbook (XLSX)"],
  ["csv", "CSV"],
  ["xls", "XLS"],
  ["json", "JSON"],
  ["yaml", "YAML"],
];

interface Props {
  saving: Saving;
  /** For JSON and YAML, a link names a row by its line, which only the opened file knows. */
  linkedRow(row: number): number | undefined;
  onReopen(id: string): void;
}

export function FileMenu({ saving, linkedRow, onReopen }: Props) {
  const store = useStore();
  const { stored, format } = saving.base;
  const [dialog, setDialog] = useState<"versions" | "encoding" | "shortcuts">();
  const [outcome, setOutcome] = useState<{ title: string; problems: Problem[] }>();
  const [incoming, setIncoming] = useState<File>();
  const picker = useRef<HTMLInputElement>(null);
  const close = () => setDialog(undefined);
  const mayUpload = stored && !store.readOnly;

  const downloading = useMutation({
    meta: { showsError: true },
    async mutationFn(wanted: SheetFormat) {
      store.settle();
      const name = withFormat(stored?.name ?? "matrix", wanted);
      const { bytes, losses } = await assistantFor(store.draft)("write", name, wanted);
      download(asFile(bytes, name), name);
      if (losses.length > 0) setOutcome({ title: `${name} leaves some things out`, problems: losses });
    },
    onError(error) {
      const problems = problemsOf(error);
      setOutcome({
        title: "Nothing was downloaded",
        problems: problems.length > 0 ? problems : [{ severity: "error", message: error.message }],
      });
    },
  });

  async function uploadVersion(file: File, id: string) {
    const { name, version } = await fetchLatest(id);
    const saved = await saveFile(file, name, version);
    toast.done(`Saved ${file.name} as version ${saved.version} of ${name}.`);
    onReopen(saved.id);
  }

  function copyLink() {
    const { layout, selection } = store.state;
    const { row, column } = selection.cursor;
    const number = isUnsaved(store.state) ? undefined : linkedRow(row);
    if (!stored || !number) return toast.failed("Save and reload the matrix first: a link leads to a saved version.");
    const path = paths.editor(stored.id, {
      version: stored.version,
      row: number,
      column: layout.headerAt(row).names[column],
    });
    return copyText("link", location.origin + path);
  }

  return (
    <>
      <Menu trigger={<IconButton icon={Ellipsis} label="More actions" />}>
        {mayUpload && (
          <>
            <MenuItem icon={CopyPlus} onClick={() => saving.save({ asCopy: true })}>
              Save as…
            </MenuItem>
            <MenuItem icon={Upload} onClick={() => picker.current?.click()}>
              Upload a new version…
            </MenuItem>
          </>
        )}
        {stored && (
          <>
            <MenuItem icon={History} onClick={() => setDialog("versions")}>
              Versions…
            </MenuItem>
            {!format.startsWith("xls") && (
              <MenuItem icon={Languages} onClick={() => setDialog("encoding")}>
                Reopen in another encoding…
              </MenuItem>
            )}
            <MenuItem icon={Link2} onClick={copyLink}>
              Copy a link to this cell
            </MenuItem>
            <MenuSeparator />
          </>
        )}
        {DOWNLOADS.map(([wanted, label]) => (
          <MenuItem key={wanted} icon={Download} onClick={() => downloading.mutate(wanted)}>
            Download as {label}
          </MenuItem>
        ))}
        {stored && (
          <MenuDownload
            icon={Download}
            href={hrefOf(
              api.matrices[":id"].file.$path({ param: { id: stored.id }, query: { version: stored.version } }),
            )}
          >
            Download version {stored.version} as stored
          </MenuDownload>
        )}
        <MenuSeparator />
        <MenuItem icon={Keyboard} onClick={() => setDialog("shortcuts")}>
          Keyboard shortcuts
        </MenuItem>
      </Menu>
      {mayUpload && (
        <>
          <input
            ref={picker}
            type="file"
            hidden
            accept=".csv,.xls,.xlsx,.json,.yaml,.yml"
            onChange={({ currentTarget }) => {
              setIncoming(currentTarget.files?.[0]);
              currentTarget.value = "";
            }}
          />
          <FileDrop label="Drop to upload a new version" onFiles={([file]) => setIncoming(file)} />
        </>
      )}
      {stored && incoming && (
        <ConfirmDialog
          title={`Make ${incoming.name} the next version?`}
          action="Upload"
          onConfirm={() => uploadVersion(incoming, stored.id)}
          onClose={() => setIncoming(undefined)}
        >
          It takes the place of {stored.name}, whose earlier versions are kept.
          {isUnsaved(store.state) && " Your unsaved edits will be lost."}
        </ConfirmDialog>
      )}
      {stored && dialog === "versions" && <VersionsDialog stored={stored} onClose={close} />}
      {stored && dialog === "encoding" && <EncodingDialog stored={stored} onClose={close} />}
      {dialog === "shortcuts" && <ShortcutsDialog onClose={close} />}
      {outcome && (
        <Dialog wide title={outcome.title} onClose={() => setOutcome(undefined)}>
          <SomeProblems problems={outcome.problems} />
          <DialogActions closeLabel="Close" />
        </Dialog>
      )}
    </>
  );
}
