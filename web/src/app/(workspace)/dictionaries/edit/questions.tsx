import { type DraftEntry, effectsOfDeleting, entryAt, fullNameOf } from "@tarpon/shared/dictionary/editing";
import { formatCount, plural } from "@tarpon/shared/report";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { deleteSelected } from "./commands.ts";
import { useEditor } from "./editor-state.ts";
import { NewFieldDialog, NewMessageDialog } from "./new-entry-dialog.tsx";
import { NewMemberDialog, ReferenceDialog } from "./target-dialog.tsx";

const NAMED = 3;

function DeleteDialog({ entry }: { entry: DraftEntry }) {
  const editor = useEditor();
  const { deleted, detached } = effectsOfDeleting(editor.draft, entry.key);
  const listed = (entries: DraftEntry[]) => {
    const names = entries.slice(0, NAMED).map(({ key }) => fullNameOf(editor.draft, key));
    return names.join(", ") + (entries.length > NAMED ? ` and ${formatCount(entries.length - NAMED)} more` : "");
  };
  return (
    <ConfirmDialog
      title={`Delete ${entry.name}?`}
      action="Delete"
      onConfirm={async () => deleteSelected(editor, entry)}
      onClose={() => editor.ask(undefined)}
    >
      {deleted.length + detached.length === 0 && "Nothing else refers to it. "}
      {deleted.length > 0 &&
        `This also deletes ${plural(deleted.length, "field")} referring to it: ${listed(deleted)}. `}
      {detached.length > 0 && `${listed(detached)} will no longer inherit from it. `}
      Undo brings it back.
    </ConfirmDialog>
  );
}

/** The dialog that the editor has open, if any. */
export function Questions() {
  const { draft, question } = useEditor();
  if (question?.about === "new field") return <NewFieldDialog />;
  if (question?.about === "new message") return <NewMessageDialog />;
  if (question?.about === "new member") return <NewMemberDialog {...question} />;
  const entry = question && "key" in question ? entryAt(draft, question.key) : undefined;
  if (!entry) return null;
  return question?.about === "reference" ? <ReferenceDialog entry={entry} /> : <DeleteDialog entry={entry} />;
}
