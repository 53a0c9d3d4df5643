import {
  type Draft,
  formatClipboard,
  MAX_COLUMNS,
  MAX_ROWS,
  parseClipboard,
  pasteArea,
  readArea,
  textOf,
  widthOf,
  writeArea,
} from "@tarpon/shared/matrix/draft";
import { type RefObject, useEffect } from "react";
import { areaOf, areaSelection, columnCountOf, rowCountOf } from "../state/selection.ts";
import type { EditorStore } from "../state/store.ts";
import { clearCells } from "./commands.ts";

/** What was last copied here. Text cannot carry a cell's flag, so a paste of that very text takes these cells. */
let copied: { text: string; cells: Draft } | undefined;

const escaped = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** A spreadsheet prefers this to plain text, and its Text format keeps 007 and 10.50 as they are. */
function asHtml(rows: Draft): string {
  const cellOf = (text: string) =>
    text
      ? `<td sdnum="1033;0;@">${escaped(text.startsWith("=") ? ` ${text}` : text).replaceAll("\n", "<br>")}</td>`
      : "<td></td>";
  const body = rows.map((cells) => `<tr>${cells.map((cell) => cellOf(textOf(cell))).join("")}</tr>`).join("");
  return `<style>td{mso-number-format:"\\@"}br{mso-data-placement:same-cell}</style><table>${body}</table>`;
}

function copy(store: EditorStore, data: DataTransfer): void {
  const { layout, selection } = store.state;
  const area = areaOf(selection);
  // Whole rows and columns reach into the spare ones, which are no part of the matrix.
  const bottom = Math.max(area.top, Math.min(area.bottom, layout.draft.length - 1));
  const right = Math.max(area.left, Math.min(area.right, layout.width - 1));
  const cells = readArea(layout.draft, { ...area, bottom, right });
  copied = { text: formatClipboard(cells), cells };
  data.setData("text/plain", copied.text);
  data.setData("text/html", asHtml(cells));
}

export function paste(store: EditorStore, text: string): void {
  if (!text) return;
  const block = text.replaceAll("\r\n", "\n") === copied?.text ? copied.cells : parseClipboard(text);
  const [height, width] = [block.length, widthOf(block)];
  const { layout, selection } = store.state;
  const { top, left, bottom, right } = areaOf(selection);
  // Whole rows or columns say where a block starts, and not how often it repeats.
  const selected = {
    top,
    left,
    bottom: bottom === rowCountOf(layout) - 1 ? top : bottom,
    right: right === columnCountOf(layout) - 1 ? left : right,
  };
  const area = pasteArea(selected, height, width);
  if (area.bottom >= MAX_ROWS || area.right >= MAX_COLUMNS) {
    store.onRefusal(
      `Nothing was pasted: a matrix can have ${MAX_ROWS.toLocaleString("en")} rows and ${MAX_COLUMNS.toLocaleString("en")} columns.`,
    );
    return;
  }
  const cellAt = (row: number, column: number) =>
    block[(row - area.top) % height]?.[(column - area.left) % width] ?? "";
  store.change(writeArea(store.draft, area, cellAt), areaSelection(area));
}

/** The browser sends these events to the document when what has the focus is not a text box. */
export function useClipboard(store: EditorStore, grid: RefObject<HTMLElement | null>): void {
  useEffect(() => {
    function onClipboard(event: ClipboardEvent) {
      const { type, clipboardData: data } = event;
      if (document.activeElement !== grid.current || !data) return;
      event.preventDefault();
      if (type === "paste") paste(store, data.getData("text/plain"));
      else copy(store, data);
      if (type === "cut") clearCells(store, areaOf(store.state.selection));
    }
    const listening = new AbortController();
    for (const type of ["copy", "cut", "paste"] as const)
      document.addEventListener(type, onClipboard, { signal: listening.signal });
    return () => listening.abort();
  }, [store, grid]);
}
