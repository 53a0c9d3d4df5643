import { type CellAddress, findCells, replaceIn } from "@tarpon/shared/matrix/draft";
import { formatCount, plural } from "@tarpon/shared/report";
import clsx from "clsx";
import { ChevronDown, ChevronUp, X } from "lucide-react";
import { type KeyboardEvent, useEffect, useMemo, useRef, useState } from "react";
import { Button, IconButton } from "@/ui/button.tsx";
import { CONTROL } from "@/ui/fields.tsx";
import { toast } from "@/ui/toasts.tsx";
import { useEditorState, useStore } from "./state/context.ts";

const BOX = clsx(CONTROL, "h-6.5 w-44 min-w-20 px-2 font-mono text-xs placeholder:font-sans");

const order = (one: CellAddress, other: CellAddress) => one.row - other.row || one.column - other.column;

/** `opened` changes each time that the bar is asked for, which puts the focus in it again. */
export function FindBar({ opened, onClose }: { opened: number; onClose(): void }) {
  const store = useStore();
  const draft = useEditorState(({ layout }) => layout.draft);
  const cursor = useEditorState(({ selection }) => selection.cursor);
  const [search, setSearch] = useState({ text: "", matchCase: false, wholeCell: false });
  const [replacement, setReplacement] = useState("");
  const matches = useMemo(() => findCells(draft, search), [draft, search]);
  const position = matches.findIndex((match) => order(match, cursor) === 0);
  const box = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (opened) box.current?.select();
  }, [opened]);

  function step(by: 1 | -1, among = matches) {
    const next =
      by === 1
        ? (among.find((match) => order(match, cursor) > 0) ?? among[0])
        : (among.findLast((match) => order(match, cursor) < 0) ?? among.at(-1));
    if (next) store.goTo(next);
  }

  function replaceOne() {
    if (position >= 0) store.change(replaceIn(draft, [cursor], search, replacement));
    step(1, findCells(store.draft, search));
  }

  function replaceAll() {
    store.change(replaceIn(draft, matches, search, replacement));
    toast.done(`Replaced in ${plural(matches.length, "cell")}.`);
    store.view?.focus();
  }

  const onKey = (enter: (backwards: boolean) => void) => (event: KeyboardEvent) => {
    if (event.key === "Enter") enter(event.shiftKey);
    if (event.key === "Escape") onClose();
  };
  const option = (name: "matchCase" | "wholeCell", label: string) => (
    <label className="flex shrink-0 items-center gap-1.5 text-xs">
      <input
        type="checkbox"
        checked={search[name]}
        onChange={({ target }) => setSearch({ ...search, [name]: target.checked })}
      />
      {label}
    </label>
  );
  const count =
    position < 0 ? plural(matches.length, "cell") : `${formatCount(position + 1)} of ${formatCount(matches.length)}`;

  return (
    <search className="flex h-9 shrink-0 items-center gap-2 border-b bg-panel px-2">
      <input
        ref={box}
        aria-label="Find"
        placeholder="Find"
        className={BOX}
        value={search.text}
        onChange={({ target }) => setSearch({ ...search, text: target.value })}
        onKeyDown={onKey((backwards) => step(backwards ? -1 : 1))}
      />
      <output className="min-w-16 whitespace-nowrap text-muted text-xs tabular-nums">{search.text && count}</output>
      <IconButton icon={ChevronUp} label="Previous match" disabled={matches.length === 0} onClick={() => step(-1)} />
      <IconButton icon={ChevronDown} label="Next match" disabled={matches.length === 0} onClick={() => step(1)} />
      {option("matchCase", "Match case")}
      {option("wholeCell", "Whole cell")}
      {!store.readOnly && (
        <>
          <input
            aria-label="Replace with"
            placeholder="Replace with"
            className={clsx(BOX, "ml-3")}
            value={replacement}
            onChange={({ target }) => setReplacement(target.value)}
            onKeyDown={onKey(replaceOne)}
          />
          <Button size="small" disabled={matches.length === 0} onClick={replaceOne}>
            Replace
          </Button>
          <Button size="small" disabled={matches.length === 0} onClick={replaceAll}>
            Replace all
          </Button>
        </>
      )}
      <IconButton icon={X} label="Close find" className="ml-auto" onClick={onClose} />
    </search>
  );
}
