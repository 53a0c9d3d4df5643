import {
  entryAt,
  type Found,
  memberRows,
  ROOT_KEY,
  type Section,
  searchEntries,
  sectionOf,
} from "@tarpon/shared/dictionary/editing";
import { formatCount } from "@tarpon/shared/report";
import { BookText, Plus } from "lucide-react";
import { type KeyboardEvent, useMemo, useState } from "react";
import { IconButton } from "@/ui/button.tsx";
import { SearchBox } from "@/ui/fields.tsx";
import { focusOn, PickList, stepSelection } from "@/ui/pick-list.tsx";
import { Segmented } from "@/ui/segmented.tsx";
import { chordOf, entryKeys, focusName, moveOnto, runKey } from "./commands.ts";
import { useDragOrder } from "./drag-order.ts";
import { MEMBERS, OUTLINE, trailTo, useEditor } from "./editor-state.ts";
import { codeOf, EntryLabel } from "./entry-label.tsx";
import { FaultIcon, FaultMark } from "./fault-marks.tsx";

/** The section on show. It follows the selection, and can be turned away from it. */
function useSection(selected: Section | undefined, selectedKey: number | undefined) {
  const [shown, setShown] = useState({ section: selected ?? "messages", selectedKey });
  if (shown.selectedKey !== selectedKey) setShown({ section: selected ?? shown.section, selectedKey });
  return [shown.section, (section: Section) => setShown({ section, selectedKey })] as const;
}

/** The messages and the top-level fields, or what a search finds among both. */
export function Outline() {
  const editor = useEditor();
  const { draft, trail, search, view, readOnly, select, apply, ask, faults } = editor;
  const root = entryAt(draft, trail[0]);
  const [section, showSection] = useSection(root && sectionOf(root), root?.key);
  const isSearching = search.trim() !== "";
  const rows = useMemo(
    () => searchEntries(draft, isSearching ? [...draft.messages, ...draft.fields] : draft[section], search),
    [draft, section, search, isSearching],
  );
  const choice = {
    rows,
    selected: rows.findIndex(({ entry }) => entry === root),
    onSelect: ({ entry, member }: Found) => select(trailTo(draft, (member ?? entry).key)),
  };
  const drag = useDragOrder<Found["entry"]>({
    placeOf: (entry) => (readOnly || isSearching ? -1 : draft[section].indexOf(entry)),
    onMove: (entry, onto) => apply((now) => moveOnto(now, entry.key, onto), { select: [entry.key] }),
  });
  const noun = section === "fields" ? "field" : "message";
  const add = readOnly ? undefined : () => ask({ about: `new ${noun}` });
  const rootFault = faults.on(ROOT_KEY)[0];

  function enter() {
    const first = root && memberRows(draft, root)[0];
    if (!first) return void focusName();
    if (trail.length === 1) select(first.trail);
    focusOn(MEMBERS);
  }

  function onListKey(event: KeyboardEvent) {
    // The keys act on the row in this list, and not on one of its fields that is selected beside it.
    const own = trail.slice(0, 1);
    const keys = choice.selected < 0 ? {} : entryKeys({ ...editor, trail: own });
    if (Object.hasOwn(keys, chordOf(event))) select(own);
    // What a search finds is not in the dictionary's order.
    const held = isSearching && { "Alt+ArrowUp": undefined, "Alt+ArrowDown": undefined };
    runKey(event, { ...keys, ...held, Insert: add, N: add, ArrowRight: enter });
  }

  function onSearchKey(event: KeyboardEvent) {
    stepSelection(event, choice);
    if (event.key !== "Enter" || !rows[0]) return;
    if (choice.selected < 0) choice.onSelect(rows[0]);
    focusOn(OUTLINE);
  }

  return (
    <>
      <button
        type="button"
        aria-current={!root || undefined}
        onClick={() => select([])}
        className="flex h-9 shrink-0 items-center gap-2 border-b px-3 font-medium -outline-offset-2 hover:bg-panel aria-[current]:bg-accent-soft"
      >
        <BookText className="size-3.5 shrink-0 text-muted" />
        <span className="truncate">Dictionary properties</span>
        {rootFault && <FaultIcon fault={rootFault} />}
      </button>
      <div className="flex shrink-0 flex-col gap-2 border-b p-2">
        <SearchBox
          label="Search by name, tag or value"
          value={search}
          onChange={(text) => view.replace({ search: text })}
          onKeyDown={onSearchKey}
        />
        <div className="flex h-8 items-center justify-between gap-1 overflow-hidden whitespace-nowrap">
          {isSearching ? (
            <p role="status" className="truncate px-1 text-muted">
              {formatCount(rows.length)} found
            </p>
          ) : (
            <Segmented
              label="What to list"
              value={section}
              onChange={showSection}
              choices={[
                { value: "messages", label: `Messages ${formatCount(draft.messages.length)}` },
                { value: "fields", label: `Fields ${formatCount(draft.fields.length)}` },
              ]}
            />
          )}
          {add && <IconButton icon={Plus} label={`New ${noun}`} className="-outline-offset-2" onClick={add} />}
        </div>
      </div>
      {rows.length > 0 ? (
        <PickList
          key={isSearching ? search : section}
          id={OUTLINE}
          label="Messages and fields"
          {...choice}
          keyOf={({ entry }) => entry.key}
          onOpen={enter}
          onKeyDown={onListKey}
          rowClass="flex gap-2 px-3"
          rowProps={({ entry }) => ({ ...drag.handle(entry), ...drag.target(entry) })}
        >
          {({ entry, note }) => (
            <>
              <EntryLabel draft={draft} entry={entry} />
              <FaultMark entryKey={entry.key} />
              <span className="ml-auto max-w-[45%] shrink-0 truncate text-muted text-xs" title={note}>
                {note ?? codeOf(draft, entry)}
              </span>
            </>
          )}
        </PickList>
      ) : (
        <p className="p-4 text-center text-muted">{isSearching ? "Nothing matches." : `No ${noun}s yet.`}</p>
      )}
    </>
  );
}
