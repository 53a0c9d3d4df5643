import { columnLetters } from "@tarpon/shared/matrix/draft";
import { useEditorState } from "../state/context.ts";
import { CellInput } from "./cell-input.tsx";

/** Names the cell under the cursor. */
export function CellName() {
  const { row, column } = useEditorState(({ selection }) => selection.cursor);
  const name = useEditorState(({ layout }) => (row < layout.headers[0].row ? "" : layout.headerAt(row).names[column]));
  return (
    <output
      aria-label="Cursor"
      aria-live="off"
      className="flex w-52 shrink-0 items-center gap-2 border-r bg-panel px-3 text-xs"
    >
      <span className="min-w-8 text-muted tabular-nums">
        {columnLetters(column)}
        {row + 1}
      </span>{" "}
      <span className="truncate font-medium font-mono" title={name}>
        {name}
      </span>
    </output>
  );
}

/** What the cursor's row does, for when those columns have scrolled out of view. */
function RowSummary() {
  const summary = useEditorState(({ layout, selection: { cursor } }) => {
    if (cursor.row <= layout.headers[0].row) return "";
    return ["#action", "#reference", "#service_name", "#message_type"]
      .flatMap((name) => layout.get(cursor.row, name) || [])
      .join(" · ");
  });
  return summary && <p className="max-w-2/5 self-center truncate pr-5 pl-3 text-muted text-xs">{summary}</p>;
}

/** The whole text of the cell under the cursor, which opens out while it is typed. */
export function CellBar() {
  return (
    <div className="flex h-7.25 shrink-0 border-b">
      <CellName />
      <div className="relative min-w-0 flex-1">
        <CellInput place="bar" />
      </div>
      <RowSummary />
    </div>
  );
}
