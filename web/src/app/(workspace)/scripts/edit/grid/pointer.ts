import type { CellAddress } from "@tarpon/shared/matrix/draft";
import type { MouseEvent as ReactMouseEvent } from "react";
import { areaOf, clamp, columnCountOf, rowCountOf, type Selection } from "../state/selection.ts";
import type { EditorStore } from "../state/store.ts";

const SCROLL_MILLIS = 40;

/** A cell has both parts. A row's number has no column, and a column's letter no row. */
function placeOf(target: EventTarget | null): Partial<CellAddress> | undefined {
  if (!(target instanceof Element) || target.closest("textarea, [data-resizer]")) return undefined;
  const [row, column] = ["data-row", "data-column"].map((name) => {
    const value = target.closest(`[${name}]`)?.getAttribute(name);
    return value ? Number(value) : undefined;
  });
  return target.closest("[role=row]") ? { row, column } : undefined;
}

/** Follows the mouse until its button is let go. */
export function drag(onMove: (event: MouseEvent) => void, onEnd?: () => void): void {
  const dragging = new AbortController();
  const { signal } = dragging;
  window.addEventListener("mousemove", onMove, { signal });
  for (const type of ["mouseup", "blur"]) window.addEventListener(type, () => dragging.abort(), { signal });
  signal.addEventListener("abort", () => onEnd?.());
}

function dragSelection(store: EditorStore, grid: HTMLElement, start: Partial<CellAddress>): void {
  let pointer: MouseEvent | undefined;
  function extend(scrolls: boolean) {
    if (!pointer) return;
    const { left, top } = grid.getBoundingClientRect();
    const x = clamp(pointer.clientX, left + 2, left + grid.clientWidth - 2);
    const y = clamp(pointer.clientY, top + 2, top + grid.clientHeight - 2);
    if (scrolls)
      grid.scrollBy(
        start.column === undefined ? 0 : pointer.clientX - x,
        start.row === undefined ? 0 : pointer.clientY - y,
      );
    const over = placeOf(document.elementFromPoint(x, y));
    const { selection } = store.state;
    const row = start.row === undefined ? selection.focus.row : (over?.row ?? selection.focus.row);
    const column = start.column === undefined ? selection.focus.column : (over?.column ?? selection.focus.column);
    if (row !== selection.focus.row || column !== selection.focus.column)
      store.select({ ...selection, focus: { row, column } });
  }
  const timer = setInterval(() => extend(true), SCROLL_MILLIS);
  drag(
    (event) => {
      pointer = event;
      extend(false);
    },
    () => clearInterval(timer),
  );
}

export function onGridMouseDown(store: EditorStore, event: ReactMouseEvent<HTMLElement>): void {
  const place = placeOf(event.target);
  if (!place || event.button === 1) return;
  event.preventDefault();
  store.settle();
  store.view?.focus();
  const { layout, selection } = store.state;
  const { row, column } = place;
  const { top, left, bottom, right } = areaOf(selection);
  const isInside =
    row !== undefined && column !== undefined && top <= row && row <= bottom && left <= column && column <= right;
  const isInWhole =
    column === undefined
      ? left === 0 && right >= layout.width && top <= (row ?? -1) && (row ?? -1) <= bottom
      : row === undefined && top === 0 && bottom >= layout.draft.length && left <= column && column <= right;
  // A right click within the selection keeps it, for the menu to act on.
  if (event.button === 2 && (isInside || isInWhole)) return;

  const from = event.shiftKey ? selection.anchor : { row: row ?? 0, column: column ?? 0 };
  const wanted: Selection = {
    cursor: event.shiftKey
      ? selection.cursor
      : { row: row ?? selection.cursor.row, column: column ?? selection.cursor.column },
    anchor: { row: row === undefined ? 0 : from.row, column: column === undefined ? 0 : from.column },
    focus: { row: row ?? rowCountOf(layout) - 1, column: column ?? columnCountOf(layout) - 1 },
  };
  store.select(wanted);
  if (event.button === 0) dragSelection(store, event.currentTarget, place);
}

export function onGridDoubleClick(store: EditorStore, { target }: ReactMouseEvent): void {
  const place = placeOf(target);
  if (place?.row !== undefined && place.column !== undefined) store.beginEdit();
}
