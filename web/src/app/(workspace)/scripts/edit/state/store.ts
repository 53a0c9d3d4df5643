import {
  asCell,
  type CellAddress,
  type Draft,
  Layout,
  MAX_COLUMNS,
  MAX_ROWS,
  textAt,
  writeCell,
} from "@tarpon/shared/matrix/draft";
import {
  areaOf,
  type ColumnMode,
  cellSelection,
  clamp,
  columnCountOf,
  type Direction,
  filledColumns,
  rowCountOf,
  type Selection,
  stepFrom,
} from "./selection.ts";

const MAX_UNDO_STEPS = 200;
const ROW_STARTERS = ["#action", "#reference", "#service_name", "#message_type", "#timeout"];

/** The cell under the cursor, while it is typed. */
export interface Edit {
  text: string;
  place: "cell" | "bar";
  /** It began by typing over the cell, so an arrow key leaves the cell and does not move the caret. */
  typesOver: boolean;
  /** Merely opening a flagged cell must not clear its flag. */
  isTouched: boolean;
  /** Suggestions were asked for before anything was typed. */
  suggests?: boolean;
  /** The text starts out selected, as for a new name. */
  selectsAll?: boolean;
}

interface Step {
  draft: Draft;
  selection: Selection;
}

export interface EditorState {
  layout: Layout;
  /** The draft as it was last opened or saved. */
  saved: Draft;
  selection: Selection;
  /** A new object each time that a cell should be brought into view. */
  reveal: CellAddress & { centred?: boolean };
  edit?: Edit;
  /** The text view holds changes that are not in the draft yet. */
  hasPendingText: boolean;
  past: Step[];
  future: Step[];
  columnMode: ColumnMode;
  /** The columns that are not hidden. */
  shown: readonly number[];
  /** The columns before this one stay in view. */
  frozen: number;
  /** Those that the user has set, by header. */
  widths: ReadonlyMap<string, number>;
}

/** What the grid or the text view does for the rest of the editor. */
interface View {
  focus(): void;
  settle?(): void;
}

export const isUnsaved = ({ layout, saved, edit, hasPendingText }: EditorState) =>
  layout.draft !== saved || hasPendingText || edit?.isTouched === true;

/** With the cell that is being typed. */
export const liveDraft = ({ layout, edit, selection }: EditorState) =>
  edit?.isTouched ? writeCell(layout.draft, selection.cursor, asCell(edit.text)) : layout.draft;

const count = (limit: number) => limit.toLocaleString("en");

/** A matrix being edited, with its cursor and its history. */
export class EditorStore {
  state: EditorState;
  view?: View;
  /** Enter goes back to the column in which a run of Tabs began. */
  private tabbedFrom?: number;
  private filled?: { layout: Layout; first: number; last: number; columns: boolean[] };
  private readonly listeners = new Set<() => void>();

  constructor(
    draft: Draft,
    cursor: CellAddress,
    readonly readOnly: boolean,
    readonly onRefusal: (message: string) => void,
  ) {
    this.state = {
      layout: new Layout(draft),
      saved: draft,
      selection: cellSelection(cursor),
      reveal: { ...cursor, centred: true },
      hasPendingText: false,
      past: [],
      future: [],
      columnMode: "all",
      shown: [],
      frozen: 0,
      widths: new Map(),
    };
    this.set({});
  }

  get draft(): Draft {
    return this.state.layout.draft;
  }

  readonly subscribe = (listener: () => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  set(changes: Partial<EditorState>): void {
    const state = { ...this.state, ...changes };
    const shown = this.shownColumns(state);
    const isSame = shown.length === state.shown.length && shown.every((column, index) => column === state.shown[index]);
    this.state = isSame ? state : { ...state, shown };
    for (const listener of this.listeners) listener();
  }

  /** No selected cell that holds anything is ever hidden, so what is cleared or copied is what is seen. */
  private shownColumns({ layout, columnMode, selection }: EditorState): number[] {
    const all = Array.from({ length: columnCountOf(layout) }, (_, column) => column);
    if (columnMode === "all") return all;
    const { top, bottom } = areaOf(selection);
    const [firstBlock, lastBlock] = columnMode === "case" ? [layout.blockAt(top), layout.blockAt(bottom)] : [];
    const [first, last] = firstBlock && lastBlock ? [firstBlock.first, lastBlock.last] : [0, layout.draft.length - 1];
    if (this.filled?.layout !== layout || this.filled.first !== first || this.filled.last !== last) {
      this.filled = { layout, first, last, columns: filledColumns(layout, first, last) };
    }
    const { columns } = this.filled;
    // A new case has nothing in these yet, and cannot do without them.
    const needed = firstBlock ? ROW_STARTERS.map((name) => layout.columnOf(top, name)) : [];
    const isOnHeader = layout.headers.some(({ row }) => top <= row && row <= bottom);
    const { left, right } = areaOf(selection);
    return all.filter(
      (column) =>
        columns[column] !== false ||
        needed.includes(column) ||
        column === selection.cursor.column ||
        (isOnHeader && left <= column && column <= right),
    );
  }

  /** Takes in whatever is still being typed. */
  settle(): void {
    this.view?.settle?.();
    const { edit } = this.state;
    if (!edit) return;
    const draft = liveDraft(this.state);
    this.set({ edit: undefined });
    this.change(draft);
  }

  /** One step of the history. */
  change(draft: Draft, selection = this.state.selection): void {
    if (this.readOnly || draft === this.draft) return;
    const layout = new Layout(draft);
    if (draft.length > MAX_ROWS || layout.width > MAX_COLUMNS) {
      this.onRefusal(
        `A matrix can have ${count(MAX_ROWS)} rows and ${count(MAX_COLUMNS)} columns, so nothing was changed.`,
      );
      return;
    }
    const past = [...this.state.past.slice(1 - MAX_UNDO_STEPS), { draft: this.draft, selection: this.state.selection }];
    this.set({ layout, past, future: [], selection: within(layout, selection) });
  }

  /** Undoes from `past`, or redoes from `future`. */
  travel(from: "past" | "future"): void {
    this.settle();
    const step = this.state[from].at(-1);
    if (!step) return;
    const to = from === "past" ? "future" : "past";
    const layout = new Layout(step.draft);
    const selection = within(layout, step.selection);
    this.set({
      layout,
      selection,
      reveal: { ...selection.cursor },
      [from]: this.state[from].slice(0, -1),
      [to]: [...this.state[to], { draft: this.draft, selection: step.selection }],
    });
  }

  select(wanted: Selection, reveal?: EditorState["reveal"]): void {
    this.settle();
    this.tabbedFrom = undefined;
    this.set({ selection: within(this.state.layout, wanted), ...(reveal && { reveal: { ...reveal } }) });
  }

  /** From outside the grid: a problem, a case or a match. */
  goTo(cell: CellAddress): void {
    this.select(cellSelection(cell), { ...cell, centred: true });
  }

  moveTo(cell: CellAddress, extend = false): void {
    this.select(extend ? { ...this.state.selection, focus: cell } : cellSelection(cell), cell);
  }

  move(
    direction: Direction,
    { extend = false, ...step }: { extend?: boolean; jumps?: boolean; count?: number } = {},
  ): void {
    this.settle();
    const { layout, shown, selection } = this.state;
    this.moveTo(stepFrom(layout, shown, extend ? selection.focus : selection.cursor, direction, step), extend);
  }

  tab(backwards: boolean): void {
    const from = this.tabbedFrom ?? this.state.selection.cursor.column;
    this.move(backwards ? "left" : "right");
    this.tabbedFrom = from;
  }

  enter(backwards: boolean): void {
    const column = this.tabbedFrom;
    this.move(backwards ? "up" : "down");
    if (column !== undefined && !backwards) this.moveTo({ row: this.state.selection.cursor.row, column });
  }

  beginEdit(options: Partial<Edit> = {}): void {
    if (this.readOnly) return;
    const { cursor } = this.state.selection;
    const begun = this.state.edit ?? { text: textAt(this.draft, cursor), isTouched: false };
    this.set({ edit: { ...begun, place: "cell", typesOver: false, ...options }, reveal: { ...cursor } });
  }

  type(text: string, place: Edit["place"]): void {
    if (!this.state.edit) this.beginEdit({ place });
    if (this.state.edit) this.set({ edit: { ...this.state.edit, text, isTouched: true } });
  }
}

function within(layout: Layout, { cursor, anchor, focus }: Selection): Selection {
  const inside = ({ row, column }: CellAddress) => ({
    row: clamp(row, 0, rowCountOf(layout) - 1),
    column: clamp(column, 0, columnCountOf(layout) - 1),
  });
  return { cursor: inside(cursor), anchor: inside(anchor), focus: inside(focus) };
}
