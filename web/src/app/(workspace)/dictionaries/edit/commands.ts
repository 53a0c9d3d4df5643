import {
  type Draft,
  type DraftEntry,
  deleteEntry,
  duplicateEntry,
  effectsOfDeleting,
  entryAt,
  heldMembersOf,
  moveEntry,
  parentOf,
  siblingsOf,
  type Trail,
} from "@tarpon/shared/dictionary/editing";
import type { KeyboardEvent } from "react";
import { type Editor, NAME_BOX } from "./editor-state.ts";

/** The trail ends at a field that its message only inherits. */
export const isInherited = (draft: Draft, trail: Trail) =>
  trail.some((key, depth) => depth > 0 && parentOf(draft, key)?.key !== trail[depth - 1]);

/** The siblings whose order is their own: a field that overrides stands where the inherited one did. */
export function movableSiblings(draft: Draft, entry: DraftEntry): readonly DraftEntry[] {
  const parent = parentOf(draft, entry.key);
  if (!parent) return siblingsOf(draft, entry);
  return heldMembersOf(draft, parent).flatMap((held) => (held.holder === parent && !held.overrides ? held.entry : []));
}

export const moveOnto = (draft: Draft, key: number, other: DraftEntry) =>
  moveEntry(draft, key, siblingsOf(draft, other).indexOf(other));

/** Deletes the selected entry, and selects its neighbour. */
export function deleteSelected({ draft, trail, apply }: Editor, entry: DraftEntry) {
  const siblings = siblingsOf(draft, entry);
  const place = siblings.indexOf(entry);
  const neighbour = siblings[place + 1] ?? siblings[place - 1];
  const select = [...trail.slice(0, -1), ...(neighbour ? [neighbour.key] : [])];
  apply((now) => deleteEntry(now, entry.key), { select });
}

/** Once the box is there: it may belong to an entry that has only just been made. */
export const focusName = () =>
  requestAnimationFrame(() => document.querySelector<HTMLInputElement>(`#${NAME_BOX}`)?.select());

type Commands = Partial<Record<"rename" | "duplicate" | "remove" | "moveUp" | "moveDown", () => void>>;

/** What can be done to the selected entry. */
export function commandsOf(editor: Editor): Commands {
  const { draft, trail, apply, ask, readOnly } = editor;
  const entry = entryAt(draft, trail.at(-1));
  if (!entry || readOnly || isInherited(draft, trail)) return {};
  const { key } = entry;
  const movable = movableSiblings(draft, entry);
  const place = movable.indexOf(entry);
  const moveBy = (step: number) => {
    const other = place < 0 ? undefined : movable[place + step];
    return other && (() => apply((now) => moveOnto(now, key, other)));
  };
  return {
    rename: focusName,
    duplicate: () => apply((now) => duplicateEntry(now, key), { select: [...trail.slice(0, -1), draft.nextKey] }),
    remove() {
      const { deleted, detached } = effectsOfDeleting(draft, key);
      const isMoreThanARow = trail.length === 1 || entry.members.length + deleted.length + detached.length > 0;
      if (isMoreThanARow) ask({ about: "deletion", key });
      else deleteSelected(editor, entry);
    },
    moveUp: moveBy(-1),
    moveDown: moveBy(1),
  };
}

/** Such as "Alt+ArrowUp". ⌘ counts as Ctrl. */
export const chordOf = ({ key, altKey, ctrlKey, metaKey, shiftKey }: KeyboardEvent | globalThis.KeyboardEvent) =>
  [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && "Shift", key?.length === 1 ? key.toUpperCase() : key]
    .filter(Boolean)
    .join("+");

/** Runs what the key stands for, if anything, in place of what the browser would do. */
export function runKey(
  event: KeyboardEvent | globalThis.KeyboardEvent,
  keys: Record<string, (() => void) | undefined>,
) {
  const chord = chordOf(event);
  if (!Object.hasOwn(keys, chord)) return;
  event.preventDefault();
  keys[chord]?.();
}

export function entryKeys(editor: Editor) {
  const { rename, duplicate, remove, moveUp, moveDown } = commandsOf(editor);
  return {
    F2: rename,
    "Ctrl+D": duplicate,
    Delete: remove,
    "Ctrl+Backspace": remove,
    "Alt+ArrowUp": moveUp,
    "Alt+ArrowDown": moveDown,
  };
}
