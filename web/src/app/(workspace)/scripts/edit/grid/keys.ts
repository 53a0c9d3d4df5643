import type { KeyboardEvent } from "react";
import { flushSync } from "react-dom";
import { areaOf, areaSelection, columnCountOf, type Direction, rowCountOf } from "../state/selection.ts";
import type { EditorStore } from "../state/store.ts";
import { CELL_COMMANDS, COLUMN_COMMANDS, ROW_COMMANDS, runCommand } from "./commands.ts";

export const DIRECTIONS: Record<string, Direction | undefined> = {
  ArrowUp: "up",
  ArrowDown: "down",
  ArrowLeft: "left",
  ArrowRight: "right",
};
const KEY_NAMES: Record<string, string | undefined> = { " ": "Space", "+": "Plus", "=": "Plus", "-": "Minus" };

/** Such as "Ctrl+Shift+Z". ⌘ counts as Ctrl, and a letter of another alphabet as the Latin one on its key. */
export function chordOf({ key, code, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
  const letter = /^\p{L}$/u.test(key) && (/^[a-z]$/i.test(key) ? key.toUpperCase() : code.replace(/^Key/, ""));
  const name = letter || (KEY_NAMES[key] ?? key.replace(/^Arrow/, ""));
  return [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && "Shift", name].filter(Boolean).join("+");
}

const COMMANDS = [...CELL_COMMANDS, ...ROW_COMMANDS, ...COLUMN_COMMANDS];

/** Widens the selection to whole rows, whole columns or both. */
export function selectWhole(store: EditorStore, what: { rows?: boolean; columns?: boolean }): void {
  const { selection, layout } = store.state;
  const area = areaOf(selection);
  if (what.rows) Object.assign(area, { left: 0, right: columnCountOf(layout) - 1 });
  if (what.columns) Object.assign(area, { top: 0, bottom: rowCountOf(layout) - 1 });
  store.select(areaSelection(area, selection.cursor));
}

const CHORDS: Record<string, ((store: EditorStore) => void) | undefined> = {
  Enter: (store) => store.enter(false),
  "Shift+Enter": (store) => store.enter(true),
  Tab: (store) => store.tab(false),
  "Shift+Tab": (store) => store.tab(true),
  F2: (store) => store.beginEdit(),
  "Ctrl+Space": (store) => store.beginEdit({ suggests: true }),
  "Ctrl+Z": (store) => store.travel("past"),
  "Ctrl+Y": (store) => store.travel("future"),
  "Ctrl+Shift+Z": (store) => store.travel("future"),
  "Ctrl+A": (store) => selectWhole(store, { rows: true, columns: true }),
  "Shift+Space": (store) => selectWhole(store, { rows: true }),
  "Ctrl+Shift+Space": (store) => selectWhole(store, { columns: true }),
};

function moveByKey(store: EditorStore, event: KeyboardEvent, page: { rows: number; columns: number }): boolean {
  const { key, shiftKey: extend, altKey } = event;
  const jumps = event.ctrlKey || event.metaKey;
  const direction = DIRECTIONS[key];
  const { layout, selection, shown } = store.state;
  const { row } = extend ? selection.focus : selection.cursor;
  if (direction && !altKey) store.move(direction, { extend, jumps });
  else if (key === "PageUp" && !jumps)
    store.move(altKey ? "left" : "up", { extend, count: altKey ? page.columns : page.rows });
  else if (key === "PageDown" && !jumps)
    store.move(altKey ? "right" : "down", { extend, count: altKey ? page.columns : page.rows });
  else if (key === "Home") store.moveTo({ row: jumps ? 0 : row, column: shown[0] ?? 0 }, extend);
  else if (key === "End") {
    const width = jumps ? layout.width : (layout.draft[row]?.length ?? 0);
    store.moveTo({ row: jumps ? Math.max(0, layout.draft.length - 1) : row, column: Math.max(0, width - 1) }, extend);
  } else return false;
  return true;
}

/** AltGr, and Option on a Mac, type characters too: among them # and {. */
function isTyping({ key, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  const isCharacter = [...key].length === 1 || key === "Dead" || key === "Process";
  const isShortcut = metaKey || (ctrlKey && !altKey) || (altKey && /^[a-z\d]$/i.test(key));
  return isCharacter && !isShortcut;
}

/** A key pressed on the grid while no cell is being typed. */
export function onGridKey(store: EditorStore, event: KeyboardEvent, page: { rows: number; columns: number }): void {
  const chord = chordOf(event);
  const command = COMMANDS.find(({ keys }) => keys?.includes(chord));
  if (command) runCommand(store, command);
  else if (CHORDS[chord]) CHORDS[chord](store);
  else if (!moveByKey(store, event, page)) {
    // The cell's box takes the focus within this event, and the browser then types the key into it.
    if (isTyping(event)) flushSync(() => store.beginEdit({ text: "", typesOver: true }));
    return;
  }
  event.preventDefault();
}
