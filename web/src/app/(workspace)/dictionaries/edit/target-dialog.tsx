import {
  addMember,
  type DraftEntry,
  entryAt,
  type Found,
  memberReferringTo,
  type NewEntry,
  possibleTargets,
  ROOT_KEY,
  searchEntries,
  setReference,
  type Trail,
  typeOf,
} from "@tarpon/shared/dictionary/editing";
import { type ReactNode, useMemo, useState } from "react";
import { Button } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { SearchBox } from "@/ui/fields.tsx";
import { PickList, stepSelection } from "@/ui/pick-list.tsx";
import { useEditor } from "./editor-state.ts";
import { codeOf, EntryLabel } from "./entry-label.tsx";

interface Props {
  title: string;
  action: string;
  candidates: readonly DraftEntry[];
  onPick(target: DraftEntry): void;
  /** Other ways to go on, given what has been typed. */
  otherwise?(typed: string): ReactNode;
}

/** Chooses one of the dictionary's top-level fields and messages. */
function TargetDialog({ title, action, candidates, onPick, otherwise }: Props) {
  const { draft, ask } = useEditor();
  const [search, setSearch] = useState("");
  const [picked, setPicked] = useState<Found>();
  const rows = useMemo(
    () => searchEntries(draft, candidates, search).filter(({ member }) => !member),
    [draft, candidates, search],
  );
  const selected = Math.max(
    0,
    rows.findIndex(({ entry }) => entry === picked?.entry),
  );
  const choice = { rows, selected, onSelect: (row: Found) => setPicked(row) };
  const current = rows[selected];
  const pick = () => current && onPick(current.entry);

  return (
    <Dialog wide title={title} onClose={() => ask(undefined)}>
      <SearchBox
        label="Search by name or tag"
        value={search}
        onChange={(text) => {
          setSearch(text);
          setPicked(undefined);
        }}
        onKeyDown={(event) => {
          if (event.key !== "Enter") return stepSelection(event, choice);
          // Or the key would go on to press the button that gets the focus back.
          event.preventDefault();
          pick();
        }}
      />
      <div className="flex h-71 flex-col overflow-hidden rounded-md border bg-page">
        {rows.length > 0 ? (
          <PickList
            id="dictionary-targets"
            label="Top-level fields and messages"
            {...choice}
            keyOf={({ entry }) => entry.key}
            onOpen={({ entry }) => onPick(entry)}
            rowClass="flex gap-2 px-3"
          >
            {({ entry, note }) => (
              <>
                <EntryLabel draft={draft} entry={entry} />
                <span className="ml-auto truncate text-muted text-xs">{note ?? typeOf(draft, entry)}</span>
                <span className="w-10 shrink-0 truncate text-right text-muted text-xs">{codeOf(draft, entry)}</span>
              </>
            )}
          </PickList>
        ) : (
          <p className="m-auto text-muted">{search ? "Nothing matches." : "There is nothing to refer to yet."}</p>
        )}
      </div>
      <div className="flex flex-wrap items-end gap-2 *:last:ml-auto">
        {otherwise?.(search.trim())}
        <DialogActions>
          <Button variant="primary" disabled={!current} onClick={pick}>
            {action}
          </Button>
        </DialogActions>
      </div>
    </Dialog>
  );
}

export function ReferenceDialog({ entry }: { entry: DraftEntry }) {
  const { draft, apply, ask } = useEditor();
  const candidates = useMemo(() => possibleTargets(draft, entry), [draft, entry]);
  function refer(target: DraftEntry) {
    apply((now) => setReference(now, entry.key, target.key));
    ask(undefined);
  }
  return (
    <TargetDialog title={`What does ${entry.name} refer to?`} action="Choose" candidates={candidates} onPick={refer} />
  );
}

export function NewMemberDialog({ message: trail, after }: { message: Trail; after?: number }) {
  const { draft, apply, ask } = useEditor();
  const key = trail.at(-1) ?? ROOT_KEY;
  const message = entryAt(draft, key);
  const candidates = useMemo(() => [...draft.fields, ...draft.messages], [draft]);
  if (!message) return null;

  function add(member: NewEntry) {
    apply((now) => addMember(now, key, member, after), { select: [...trail, draft.nextKey] });
    ask(undefined);
  }
  const plain = (name: string): NewEntry => ({ name: name || "Field", type: "String" });

  return (
    <TargetDialog
      title={`Add a field to ${message.name}`}
      action="Add"
      candidates={candidates}
      onPick={(target) => add(memberReferringTo(draft, target))}
      otherwise={(typed) => (
        <>
          <Button onClick={() => add(plain(typed))}>New field of its own</Button>
          <Button onClick={() => add({ name: typed || "Part", members: [plain("")] })}>New embedded message</Button>
        </>
      )}
    />
  );
}
