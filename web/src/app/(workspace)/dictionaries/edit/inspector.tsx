import {
  type Draft,
  type DraftEntry,
  definesMessage,
  entryAt,
  isFixDraft,
  messageOf,
  overrideMember,
  parentOf,
  ROOT_KEY,
  takesValues,
} from "@tarpon/shared/dictionary/editing";
import { ArrowDown, ArrowUp, Copy, Plus, Trash2 } from "lucide-react";
import { Button, IconButton } from "@/ui/button.tsx";
import { Notice } from "@/ui/notice.tsx";
import { commandsOf, isInherited } from "./commands.ts";
import { Constants } from "./constants.tsx";
import { NAME_BOX, useEditor } from "./editor-state.ts";
import { EntryProperties } from "./entry-properties.tsx";
import { KeyList } from "./key-list.tsx";
import { FaultNotices, InspectorFrame, PROPERTY_GRID, TextProperty } from "./properties.tsx";
import { Usages } from "./usages.tsx";

/** The properties of what is selected. */
export function Inspector() {
  const { draft, trail } = useEditor();
  const entry = entryAt(draft, trail.at(-1));
  return entry ? <EntryInspector key={entry.key} entry={entry} /> : <DictionaryInspector />;
}

function DictionaryInspector() {
  const { draft, faults, readOnly, apply } = useEditor();
  return (
    <InspectorFrame title="Dictionary">
      <div className="flex max-w-2xl flex-col gap-4">
        <div className={PROPERTY_GRID}>
          <TextProperty
            id={NAME_BOX}
            label="Root name"
            value={draft.name}
            readOnly={readOnly}
            onChange={(name) => apply((now) => ({ ...now, name }), { typingIn: "name" })}
          />
          <p className="col-start-2 -mt-1 text-muted text-xs">
            The dictionary also answers to this name
            {isFixDraft(draft) && ", and FIX services take their version from it"}.
          </p>
          <TextProperty
            label="Description"
            multiline
            value={draft.description ?? ""}
            readOnly={readOnly}
            onChange={(text) =>
              apply((now) => ({ ...now, description: text || undefined }), { typingIn: "description" })
            }
          />
        </div>
        <FaultNotices faults={faults.on(ROOT_KEY)} />
        <Constants at={{ key: ROOT_KEY, list: "attributes" }} locked={readOnly} />
        {!readOnly && <KeyList />}
      </div>
    </InspectorFrame>
  );
}

function kindOf(draft: Draft, entry: DraftEntry): string {
  if (!parentOf(draft, entry.key)) return entry.kind === "message" ? "Message" : "Top-level field";
  return !messageOf(draft, entry) ? "Field" : entry.isCollection ? "Repeating group" : "Sub-message";
}

function Tools({ entry }: { entry: DraftEntry }) {
  const editor = useEditor();
  const { duplicate, remove, moveUp, moveDown } = commandsOf(editor);
  if (!remove) return null;
  const isEmbedded = editor.trail.length > 1 && definesMessage(editor.draft, entry);
  const tools = [
    [ArrowUp, "Move up", "Alt+↑", moveUp],
    [ArrowDown, "Move down", "Alt+↓", moveDown],
    [Copy, "Duplicate", "Ctrl+D", duplicate],
    [Trash2, "Delete", "Delete", remove],
  ] as const;
  return (
    <>
      {isEmbedded && (
        <IconButton
          icon={Plus}
          label={`Add a field to ${entry.name}`}
          onClick={() => editor.ask({ about: "new member", message: editor.trail })}
        />
      )}
      {tools.map(([icon, label, keys, act]) => (
        <IconButton key={label} icon={icon} label={label} title={`${label} (${keys})`} disabled={!act} onClick={act} />
      ))}
    </>
  );
}

function InheritedNotice({ entry }: { entry: DraftEntry }) {
  const { draft, trail, readOnly, goTo, apply } = useEditor();
  const above = trail.slice(0, -1);
  const heir = above.at(-1) ?? ROOT_KEY;
  const override = () => apply((now) => overrideMember(now, heir, entry.key), { select: [...above, draft.nextKey] });
  return (
    <Notice tone="info">
      Inherited from{" "}
      <button type="button" className="link" onClick={() => goTo(entry.key)}>
        {parentOf(draft, entry.key)?.name}
      </button>
      .{" "}
      {!readOnly && !isInherited(draft, above) && (
        <Button size="small" className="-my-1 ml-1" onClick={override}>
          Override here
        </Button>
      )}
    </Notice>
  );
}

function EntryInspector({ entry }: { entry: DraftEntry }) {
  const { draft, trail, faults, readOnly } = useEditor();
  const { key } = entry;
  const inherited = isInherited(draft, trail);
  const locked = readOnly || inherited;
  const hasValues = takesValues(draft, entry) || entry.values.length > 0;
  return (
    <InspectorFrame title={kindOf(draft, entry)} tools={<Tools entry={entry} />}>
      {inherited && <InheritedNotice entry={entry} />}
      <div className="grid @3xl:grid-cols-2 @3xl:grid-rows-[auto_1fr] grid-cols-1 gap-x-8 gap-y-3">
        <div className="flex flex-col gap-3">
          <EntryProperties entry={entry} locked={locked} />
          <FaultNotices faults={faults.on(key)} />
          <Constants at={{ key, list: "attributes" }} locked={locked} />
        </div>
        {hasValues && (
          <div className="@3xl:row-span-2">
            <Constants at={{ key, list: "values" }} locked={locked} />
          </div>
        )}
        <Usages entry={entry} />
      </div>
    </InspectorFrame>
  );
}
