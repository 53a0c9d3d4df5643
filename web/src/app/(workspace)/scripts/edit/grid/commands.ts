import {
  type Area,
  type Draft,
  deleteColumns,
  deleteRows,
  duplicateRows,
  fillDown,
  insertColumns,
  insertRows,
  moveColumns,
  moveRows,
  textAt,
  writeArea,
  writeCell,
} from "@tarpon/shared/matrix/draft";
import {
  ArrowDown,
  ArrowDownToLine,
  ArrowLeft,
  ArrowRight,
  ArrowUp,
  BetweenHorizontalEnd,
  BetweenHorizontalStart,
  BetweenVerticalEnd,
  BetweenVerticalStart,
  CopyPlus,
  Eraser,
  ListPlus,
  type LucideIcon,
  MoveHorizontal,
  Pencil,
  Pin,
  PinOff,
  Trash2,
} from "lucide-react";
import { areaOf, cellSelection, shiftedSelection } from "../state/selection.ts";
import type { EditorStore } from "../state/store.ts";
import { fittedWidth, widthKey } from "./column-widths.ts";

export interface Command {
  label: string;
  icon: LucideIcon;
  /** As `chordOf` writes them. The first is the one shown. */
  keys?: string[];
  /** It changes only how the matrix is shown, so a viewer may use it. */
  onlyShows?: boolean;
  run(store: EditorStore, area: Area): void;
}

export function runCommand(store: EditorStore, { run }: Command): void {
  store.settle();
  run(store, areaOf(store.state.selection));
}

const heightOf = ({ top, bottom }: Area) => bottom - top + 1;
const widthOf = ({ left, right }: Area) => right - left + 1;

/** Makes a change after which the selection stands some rows and columns away. */
function changeAndShift(store: EditorStore, draft: Draft, rows: number, columns: number): void {
  if (draft === store.draft) return;
  store.change(draft, shiftedSelection(store.state.selection, rows, columns));
  store.set({ reveal: { ...store.state.selection.cursor } });
}

export const clearCells = (store: EditorStore, area: Area) => store.change(writeArea(store.draft, area, () => ""));

export const CELL_COMMANDS: Command[] = [
  {
    label: "Fill down",
    icon: ArrowDownToLine,
    keys: ["Ctrl+D"],
    run: (store, area) => store.change(fillDown(store.draft, area)),
  },
  { label: "Clear", icon: Eraser, keys: ["Delete", "Backspace"], run: clearCells },
];

function addCase(store: EditorStore, { bottom }: Area): void {
  const { layout } = store.state;
  const at = Math.max(layout.blockAt(bottom)?.last ?? bottom, layout.headers[0].row) + 1;
  const action = layout.columnOf(at - 1, "#action") ?? 0;
  const id = layout.columnOf(at - 1, "#id");
  const taken = new Set(layout.blocks.map(({ name }) => name));
  let number = layout.blocks.filter(({ type }) => type === "Test case").length + 1;
  while (taken.has(`T${number}`)) number++;
  let draft = writeCell(insertRows(store.draft, at, 5), { row: at + 1, column: action }, "test case start");
  draft = writeCell(draft, { row: at + 4, column: action }, "test case end");
  if (id !== undefined) draft = writeCell(draft, { row: at + 1, column: id }, `T${number}`);
  store.change(draft);
  store.goTo({ row: at + 2, column: action });
}

export const ADD_CASE: Command = { label: "Add a test case", icon: ListPlus, run: addCase };

export const ROW_COMMANDS: Command[] = [
  {
    label: "Insert rows above",
    icon: BetweenHorizontalStart,
    keys: ["Ctrl+Plus", "Ctrl+Shift+Plus"],
    run: (store, area) => store.change(insertRows(store.draft, area.top, heightOf(area))),
  },
  {
    label: "Insert rows below",
    icon: BetweenHorizontalEnd,
    keys: ["Alt+Enter"],
    run: (store, area) =>
      changeAndShift(store, insertRows(store.draft, area.bottom + 1, heightOf(area)), heightOf(area), 0),
  },
  {
    label: "Duplicate rows",
    icon: CopyPlus,
    keys: ["Alt+Shift+Down"],
    run: (store, area) => changeAndShift(store, duplicateRows(store.draft, area), heightOf(area), 0),
  },
  {
    label: "Move rows up",
    icon: ArrowUp,
    keys: ["Alt+Up"],
    run: (store, area) => changeAndShift(store, moveRows(store.draft, area, -1), -1, 0),
  },
  {
    label: "Move rows down",
    icon: ArrowDown,
    keys: ["Alt+Down"],
    run: (store, area) => changeAndShift(store, moveRows(store.draft, area, 1), 1, 0),
  },
  {
    label: "Delete rows",
    icon: Trash2,
    keys: ["Ctrl+Minus"],
    run: (store, area) =>
      store.change(deleteRows(store.draft, area), cellSelection({ ...store.state.selection.cursor, row: area.top })),
  },
];

function rename(store: EditorStore, column = store.state.selection.cursor.column): void {
  const { layout, selection } = store.state;
  store.moveTo({ row: layout.namingRow(selection.cursor.row, column), column });
  store.beginEdit({ selectsAll: true, suggests: !textAt(store.draft, store.state.selection.cursor) });
}

function insertColumn(store: EditorStore, at: number): void {
  store.change(insertColumns(store.draft, at, 1));
  rename(store, at);
}

export function fitColumn(store: EditorStore, column: number): void {
  const { layout, widths } = store.state;
  store.set({ widths: new Map(widths).set(widthKey(layout, column), fittedWidth(layout, column)) });
}

export const COLUMN_COMMANDS: Command[] = [
  {
    label: "Insert a column on the left",
    icon: BetweenVerticalStart,
    run: (store, { left }) => insertColumn(store, left),
  },
  {
    label: "Insert a column on the right",
    icon: BetweenVerticalEnd,
    run: (store, { right }) => insertColumn(store, right + 1),
  },
  { label: "Rename the column", icon: Pencil, run: (store) => rename(store) },
  {
    label: "Move columns left",
    icon: ArrowLeft,
    keys: ["Alt+Shift+Left"],
    run: (store, area) => changeAndShift(store, moveColumns(store.draft, area, -1), 0, -1),
  },
  {
    label: "Move columns right",
    icon: ArrowRight,
    keys: ["Alt+Shift+Right"],
    run: (store, area) => changeAndShift(store, moveColumns(store.draft, area, 1), 0, 1),
  },
  {
    label: "Fit the width to the contents",
    icon: MoveHorizontal,
    onlyShows: true,
    run(store, area) {
      for (let offset = 0; offset < widthOf(area); offset++) fitColumn(store, area.left + offset);
    },
  },
  {
    label: "Freeze up to this column",
    icon: Pin,
    onlyShows: true,
    run: (store) => store.set({ frozen: store.state.selection.cursor.column + 1 }),
  },
  { label: "Unfreeze", icon: PinOff, onlyShows: true, run: (store) => store.set({ frozen: 0 }) },
  {
    label: "Delete columns",
    icon: Trash2,
    run: (store, area) =>
      store.change(
        deleteColumns(store.draft, area),
        cellSelection({ ...store.state.selection.cursor, column: area.left }),
      ),
  },
];
