// biome-ignore-all lint/a11y/useSemanticElements: a table cannot leave out the columns that are not in view
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid has the focus, and names its active cell
import { columnLetters } from "@tarpon/shared/matrix/draft";
import clsx from "clsx";
import { type MouseEvent, memo } from "react";
import { useStore } from "../state/context.ts";
import { clamp } from "../state/selection.ts";
import { type GridColumn, LETTERS_HEIGHT, NARROWEST, WIDEST, widthKey } from "./column-widths.ts";
import { fitColumn } from "./commands.ts";
import styles from "./grid.module.css";
import { drag } from "./pointer.ts";

interface Props {
  columns: readonly GridColumn[];
  gutter: number;
  /** The selected columns. */
  left: number;
  right: number;
}

/** The strip above the cells, where columns are selected and resized. */
export const ColumnLetters = memo(function ColumnLetters({ columns, gutter, left, right }: Props) {
  const store = useStore();

  function resize(start: MouseEvent, { index, width }: GridColumn) {
    start.preventDefault();
    drag(({ clientX }) => {
      const { layout, widths } = store.state;
      const wanted = clamp(width + clientX - start.clientX, NARROWEST, WIDEST);
      store.set({ widths: new Map(widths).set(widthKey(layout, index), wanted) });
    });
  }

  return (
    <div role="row" aria-rowindex={1} className="sticky top-0 z-5 flex bg-panel" style={{ height: LETTERS_HEIGHT }}>
      <div role="columnheader" aria-colindex={1} className={styles.number} style={{ width: gutter }}>
        <span className="sr-only">Row</span>
      </div>
      {columns.map((column) => (
        <div
          key={column.index}
          role="columnheader"
          aria-colindex={column.index + 2}
          data-column={column.index}
          className={clsx(
            styles.letter,
            column.isFrozen && styles.frozen,
            left <= column.index && column.index <= right && styles.lit,
            column.followsHidden && "border-l-3 border-l-muted border-double",
          )}
          style={{ left: gutter + column.left, width: column.width }}
        >
          {columnLetters(column.index)}
          <span
            aria-hidden
            data-resizer
            className="absolute inset-y-0 right-0 w-1.5 cursor-col-resize hover:bg-accent"
            onMouseDown={(event) => resize(event, column)}
            onDoubleClick={() => fitColumn(store, column.index)}
          />
        </div>
      ))}
    </div>
  );
});
