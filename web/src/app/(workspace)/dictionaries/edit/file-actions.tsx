import { useMutation, useQueryClient } from "@tanstack/react-query";
import type { StoredDocument } from "@tarpon/shared/contracts";
import type { DictionaryFormat, Draft } from "@tarpon/shared/dictionary/editing";
import { ChevronDown, FileUp } from "lucide-react";
import { useRouter } from "next/navigation";
import { useRef, useState } from "react";
import { statusOf } from "@/api/errors.ts";
import { checkUploadSize } from "@/api/uploads.ts";
import { dictionaryWork, readFile } from "@/features/dictionaries/loading.ts";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { useCommandKey } from "@/shell/shortcuts.ts";
import { Button } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { Menu, MenuItem, MenuSeparator } from "@/ui/menu.tsx";
import { ErrorNotice } from "@/ui/notice.tsx";
import { toast } from "@/ui/toasts.tsx";
import { CopyDialog } from "../copy-dialog.tsx";
import { ACCEPTED_FILES, ExportItems } from "../export-items.tsx";
import { exportDraft, saveDraft } from "../saving.ts";
import { useEditor } from "./editor-state.ts";
import { ReadingWarnings } from "./origin-notices.tsx";

const CONFLICT = 409;
const meta = { showsError: true };

interface Props {
  name: string;
  /** What Save adds a version to. Without it there is only Save as. */
  stored?: StoredDocument;
  isDirty: boolean;
  onSaved(stored: StoredDocument, draft: Draft): void;
}

/** Import, export, save and save as, with what to do when one fails. */
export function FileActions({ name, stored, isDirty, onSaved }: Props) {
  const { draft, view, readOnly, question, apply } = useEditor();
  const client = useQueryClient();
  const router = useRouter();
  const mayEdit = useMay("tester");
  const [copying, setCopying] = useState(false);
  const [conflict, setConflict] = useState<Error>();
  const chooser = useRef<HTMLInputElement>(null);

  const saving = useMutation({
    meta,
    async mutationFn(target: StoredDocument & { baseVersion?: number }) {
      const saved = await saveDraft(draft, target);
      onSaved(saved, draft);
      setConflict(undefined);
      toast.done(`Saved ${name} as version ${saved.version}.`);
      // It had been deleted, and is now made anew.
      if (saved.id !== target.id) router.replace(paths.dictionary({ id: saved.id }));
    },
    onError: (error) => setConflict(statusOf(error) === CONFLICT ? error : undefined),
  });
  const exporting = useMutation({ meta, mutationFn: (format: DictionaryFormat) => exportDraft(draft, name, format) });
  const importing = useMutation({
    meta,
    async mutationFn(chosen: File) {
      checkUploadSize(chosen);
      const file = { name: chosen.name, bytes: new Uint8Array(await chosen.arrayBuffer()) };
      const opened = await readFile(client, file, (source) => dictionaryWork("open", source));
      apply(() => opened.draft, { select: [] });
      toast.done(`The editor now holds ${chosen.name}. Nothing is saved yet.`);
      return opened.readingWarnings;
    },
  });
  const failures = [
    ["Not saved", conflict ? undefined : saving],
    ["Not exported", exporting],
    ["Not imported", importing],
  ] as const;
  const [failureTitle, failed] = failures.find(([, deed]) => deed?.error) ?? [];

  function save() {
    if (!mayEdit || saving.isPending || question || conflict || failed || copying) return;
    if (!stored) setCopying(true);
    else if (isDirty) saving.mutate({ ...stored, baseVersion: stored.version });
  }
  useCommandKey("s", save);

  function dropConflict() {
    saving.reset();
    setConflict(undefined);
  }

  return (
    <>
      <Menu
        trigger={
          <Button busy={exporting.isPending || importing.isPending}>
            File <ChevronDown className="size-3.5 text-muted" />
          </Button>
        }
      >
        <ExportItems onExport={exporting.mutate} />
        {!readOnly && (
          <>
            <MenuSeparator />
            <MenuItem icon={FileUp} onClick={() => chooser.current?.click()}>
              Replace with a file…
            </MenuItem>
          </>
        )}
      </Menu>
      <input
        ref={chooser}
        type="file"
        hidden
        accept={ACCEPTED_FILES}
        onChange={({ currentTarget }) => {
          if (currentTarget.files?.[0]) importing.mutate(currentTarget.files[0]);
          currentTarget.value = "";
        }}
      />
      {mayEdit && (
        <Button variant={stored ? "plain" : "primary"} onClick={() => setCopying(true)}>
          Save as…
        </Button>
      )}
      {mayEdit && stored && (
        <Button variant="primary" title="Save (Ctrl+S)" disabled={!isDirty} busy={saving.isPending} onClick={save}>
          Save
        </Button>
      )}
      {copying && <CopyDialog draft={draft} at={view.get("at")} onClose={() => setCopying(false)} />}
      {failureTitle && failed?.error && (
        <Dialog wide title={failureTitle} description="Your edits are still here." onClose={failed.reset}>
          <ErrorNotice error={failed.error} />
          <DialogActions closeLabel="Close" />
        </Dialog>
      )}
      {importing.data?.[0] && <ReadingWarnings warnings={importing.data} onClose={importing.reset} />}
      {conflict && stored && (
        <Dialog
          wide
          title={`${name} has changed since you opened it`}
          description={conflict.message}
          onClose={dropConflict}
        >
          <p>
            Your edits are still here. Keep them apart as a new dictionary, or make them the latest version: it will
            lack the other changes, which stay in their own version.
          </p>
          <DialogActions closeLabel="Keep editing">
            <Button
              onClick={() => {
                dropConflict();
                setCopying(true);
              }}
            >
              Save as…
            </Button>
            <Button variant="danger" busy={saving.isPending} onClick={() => saving.mutate(stored)}>
              Make mine the latest
            </Button>
          </DialogActions>
        </Dialog>
      )}
    </>
  );
}
