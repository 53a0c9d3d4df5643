import type { EditorView } from "@codemirror/view";
import {
  type CellAddress,
  COMMAS,
  type Draft,
  draftOfRows,
  formatRows,
  parseRows,
  type ScannedCell,
  scanRow,
} from "@tarpon/shared/matrix/draft";
import { cellSelection } from "../state/selection.ts";
import type { EditorStore } from "../state/store.ts";

/** Reading a long matrix takes longer than a key should. */
const READ_PAUSE_MILLIS = 150;

/** Keeps the text view and the draft in step, and knows where in the text each cell is. */
export class TextBinding {
  view?: EditorView;
  readonly firstText: string;
  /** The text as it was last read, with its draft and where each row starts. */
  private read: { text: string; draft: Draft; starts: number[] };
  private readonly firstDraft: Draft;
  private unread?: { text: string; timer: ReturnType<typeof setTimeout> };

  constructor(private readonly store: EditorStore) {
    const { draft } = store;
    const text = formatRows(draft, COMMAS);
    this.firstText = text;
    this.firstDraft = draft;
    this.read = { text, draft, starts: parseRows(text, COMMAS).starts };
  }

  get isInStep(): boolean {
    return !this.unread && this.read.draft === this.store.draft;
  }

  readonly onText = (text: string): void => {
    clearTimeout(this.unread?.timer);
    this.unread = { text, timer: setTimeout(this.settle, READ_PAUSE_MILLIS) };
    this.store.set({ hasPendingText: true });
  };

  readonly settle = (): void => {
    if (!this.unread) return;
    const { text, timer } = this.unread;
    clearTimeout(timer);
    this.unread = undefined;
    const { rows, starts } = parseRows(text, COMMAS);
    const draft = draftOfRows(rows, this.store.draft, this.firstDraft);
    this.read = { text, draft, starts };
    this.store.change(draft);
    this.store.set({ hasPendingText: false });
    this.followCaret();
  };

  /** After a change from outside the text, such as a column added. */
  showDraft(): void {
    const { view, store } = this;
    if (!view || this.unread || this.read.draft === store.draft) return;
    const { selection } = store.state;
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: formatRows(store.draft, COMMAS) } });
    this.settle();
    store.goTo(selection.cursor);
  }

  followCaret(): void {
    if (!this.view || this.unread) return;
    const { row, column } = this.cellAt(this.view.state.selection.main.head);
    const { cursor } = this.store.state.selection;
    if (row !== cursor.row || column !== cursor.column) this.store.select(cellSelection({ row, column }));
  }

  cellAt(offset: number): CellAddress & ScannedCell {
    const { text, starts } = this.read;
    const row = starts.findLastIndex((start) => start <= offset);
    const cells = scanRow(text, starts[row] ?? 0);
    const column = Math.max(
      0,
      cells.findLastIndex(({ from, isQuoted }) => from - Number(isQuoted) <= offset),
    );
    return { row, column, ...(cells[column] as ScannedCell) };
  }

  /** The end of the row, for a cell that the row stops short of. */
  rangeOf({ row, column }: CellAddress): { from: number; to: number } {
    const { text, starts } = this.read;
    const cells = scanRow(text, starts[row] ?? text.length);
    const end = cells.at(-1)?.to ?? text.length;
    const { from = end, to = end } = cells[column] ?? {};
    return { from, to };
  }
}
