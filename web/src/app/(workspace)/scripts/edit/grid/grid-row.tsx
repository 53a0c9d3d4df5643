// biome-ignore-all lint/a11y/useSemanticElements: a table cannot leave out the columns that are not in view
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid has the focus, and names its active cell
import type { PlacedProblem } from "@tarpon/shared/matrix/assist";
import { type DraftRow, textOf } from "@tarpon/shared/matrix/draft";
import clsx from "clsx";
import { memo } from "react";
import { CellInput } from "./cell-input.tsx";
import { type GridColumn, ROW_HEIGHT } from "./column-widths.ts";
import styles from "./grid.module.css";

export type RowLook = "header" | "opening" | "closing" | "inside" | "outside";

export const CURSOR_ID = "matrix-cursor";
/** No column is wide enough for more, and a cell can hold a million. */
const SHOWN_CHARACTERS = 200;

interface Props {
  row: number;
  /** From the top of its section. */
  top: number;
  cells: DraftRow;
  columns: readonly GridColumn[];
  gutter: number;
  look: RowLook;
  isAlternate: boolean;
  isOff: boolean;
  /** Of a `DefineHeader` row: shown in the `#` columns that it leaves empty. */
  names?: readonly string[];
  problems?: readonly PlacedProblem[];
  /** The selected columns; -1 where the row has none. */
  left: number;
  right: number;
  cursor: number;
  isEditing: boolean;
}

const worstOf = (found: readonly { severity: string }[]) =>
  found.some(({ severity }) => severity === "error") ? "error" : found[0]?.severity;

export const GridRow = memo(function GridRow(props: Props) {
  const { row, top, cells, columns, gutter, look, names, problems = [], left, right, cursor, isEditing } = props;
  return (
    <div
      role="row"
      aria-rowindex={row + 2}
      data-row={row}
      data-look={look}
      className={clsx(styles.row, props.isAlternate && styles.alternate, props.isOff && styles.off)}
      style={{ height: ROW_HEIGHT, top }}
    >
      <div
        role="rowheader"
        aria-colindex={1}
        data-mark={worstOf(problems)}
        className={clsx(styles.number, left >= 0 && styles.lit)}
        style={{ width: gutter }}
      >
        {row + 1}
      </div>
      {columns.map(({ index, left: offset, width, isFrozen }) => {
        const cell = cells[index];
        const text = textOf(cell);
        const own = problems.filter((problem) => problem.cell?.column === index);
        const notes = own.length === 0 && typeof cell === "object" ? [cell] : own;
        const mark = worstOf(notes);
        const isCursor = index === cursor;
        return (
          <div
            key={index}
            id={isCursor ? CURSOR_ID : undefined}
            role="gridcell"
            aria-colindex={index + 2}
            aria-selected={left <= index && index <= right}
            aria-invalid={mark === "error" || undefined}
            data-column={index}
            data-mark={mark}
            title={mark && notes.map(({ message }) => message).join("\n")}
            className={clsx(
              styles.cell,
              isFrozen && styles.frozen,
              isCursor && styles.cursor,
              isCursor && isEditing && styles.editing,
            )}
            style={{ left: gutter + offset, width }}
          >
            {isCursor && isEditing ? (
              <CellInput place="cell" />
            ) : (
              text.slice(0, SHOWN_CHARACTERS).replaceAll("\n", "↵") ||
              (names?.[index] && <span className="font-normal text-muted">{names[index]}</span>)
            )}
          </div>
        );
      })}
    </div>
  );
});
