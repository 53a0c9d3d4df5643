// biome-ignore-all lint/a11y/useSemanticElements: a table cannot leave out the columns that are not in view
import { ContextMenu } from "@base-ui/react/context-menu";
import type { PlacedProblem } from "@tarpon/shared/matrix/assist";
import { EMPTY_ROW, type HeaderSpan, type Layout } from "@tarpon/shared/matrix/draft";
import clsx from "clsx";
import { type KeyboardEvent, useEffect, useMemo, useRef } from "react";
import { MENU_POPUP } from "@/ui/menu.tsx";
import { useEditorState, useStore } from "../state/context.ts";
import { areaOf, columnCountOf } from "../state/selection.ts";
import { useClipboard } from "./clipboard.ts";
import { ColumnLetters } from "./column-letters.tsx";
import { LETTERS_HEIGHT, ROW_HEIGHT } from "./column-widths.ts";
import { ContextItems, gridFocus } from "./command-menus.tsx";
import styles from "./grid.module.css";
import { CURSOR_ID, GridRow, type RowLook } from "./grid-row.tsx";
import { onGridKey } from "./keys.ts";
import { onGridDoubleClick, onGridMouseDown } from "./pointer.ts";
import { useViewport } from "./viewport.ts";

function lookOf(layout: Layout, row: number): { look: RowLook; isAlternate: boolean; isOff: boolean } {
  const index = layout.blockIndexAt(row);
  const block = layout.blocks[index];
  const isOff =
    block?.enabled === false || /^n$/i.test(layout.get(row, "#execute")) || /^y$/i.test(layout.get(row, "#comment"));
  const inBlock = row === block?.first ? "opening" : row === block?.last ? "closing" : "inside";
  const look = layout.headerAt(row).row === row ? "header" : block ? inBlock : "outside";
  return { look, isAlternate: index % 2 === 1, isOff: isOff && look !== "header" };
}

/** The rows under each header. That header comes first, even from far above, since it sticks to the top. */
function sectionsOf(layout: Layout, rows: number[]): Map<HeaderSpan | undefined, number[]> {
  const sections = new Map<HeaderSpan | undefined, number[]>();
  for (const row of rows) {
    const header = row < layout.headers[0].row ? undefined : layout.headerAt(row);
    const members = sections.get(header) ?? (header && header.row < row ? [header.row] : []);
    sections.set(header, [...members, row]);
  }
  return sections;
}

export function Grid({ problems, onAddColumns }: { problems: readonly PlacedProblem[]; onAddColumns(): void }) {
  const store = useStore();
  const scroller = useRef<HTMLDivElement>(null);
  const layout = useEditorState((state) => state.layout);
  const selection = useEditorState((state) => state.selection);
  const isEditing = useEditorState(({ edit }) => edit?.place === "cell");
  const { rows, columns, rowCount, gutter, width, page } = useViewport(scroller);
  const { top, left, bottom, right } = areaOf(selection);
  const problemsByRow = useMemo(() => {
    const byRow = new Map<number | undefined, PlacedProblem[]>();
    for (const problem of problems) byRow.set(problem.cell?.row, [...(byRow.get(problem.cell?.row) ?? []), problem]);
    return byRow;
  }, [problems]);

  useClipboard(store, scroller);
  useEffect(() => {
    store.view = { focus: () => scroller.current?.focus({ preventScroll: true }) };
    store.view.focus();
    return () => store.settle();
  }, [store]);

  // Tab moves among the cells, so Escape first lets it out of the grid.
  const letsTabOut = useRef(false);
  function onKeyDown(event: KeyboardEvent) {
    if (event.target !== event.currentTarget || event.key === "Shift") return;
    const leaves = letsTabOut.current && event.key === "Tab";
    letsTabOut.current = event.key === "Escape";
    if (!leaves) onGridKey(store, event, page);
  }

  return (
    <ContextMenu.Root>
      <ContextMenu.Trigger
        ref={scroller}
        role="grid"
        tabIndex={0}
        aria-label="Matrix"
        aria-description="Press Escape and then Tab to leave the grid."
        aria-rowcount={rowCount + 1}
        aria-colcount={columnCountOf(layout) + 1}
        aria-multiselectable
        aria-readonly={store.readOnly}
        aria-activedescendant={CURSOR_ID}
        className={clsx(styles.grid, "min-h-0 flex-1 select-none overflow-auto font-mono text-xs")}
        onKeyDown={onKeyDown}
        onMouseDown={(event) => onGridMouseDown(store, event)}
        onDoubleClick={(event) => onGridDoubleClick(store, event)}
      >
        <div role="presentation" className="relative" style={{ width, height: LETTERS_HEIGHT + rowCount * ROW_HEIGHT }}>
          <ColumnLetters columns={columns} gutter={gutter} left={left} right={right} />
          {[...sectionsOf(layout, rows)].map(([header, members]) => {
            const first = header?.row ?? 0;
            const end = layout.headers[header ? layout.headers.indexOf(header) + 1 : 0]?.row ?? rowCount;
            return (
              <div
                key={header?.row ?? "title"}
                role="rowgroup"
                className="pointer-events-none absolute w-full"
                style={{ top: LETTERS_HEIGHT + first * ROW_HEIGHT, height: (end - first) * ROW_HEIGHT }}
              >
                {members.map((row) => {
                  const [isSelected, isCursor, isHeader] = [
                    top <= row && row <= bottom,
                    row === selection.cursor.row,
                    row === header?.row,
                  ];
                  return (
                    <GridRow
                      key={row}
                      row={row}
                      top={isHeader ? LETTERS_HEIGHT : (row - first) * ROW_HEIGHT}
                      cells={layout.draft[row] ?? EMPTY_ROW}
                      columns={columns}
                      gutter={gutter}
                      {...lookOf(layout, row)}
                      names={isHeader ? header?.names : undefined}
                      problems={problemsByRow.get(row)}
                      left={isSelected ? left : -1}
                      right={isSelected ? right : -1}
                      cursor={isCursor ? selection.cursor.column : -1}
                      isEditing={isCursor && isEditing}
                    />
                  );
                })}
              </div>
            );
          })}
        </div>
      </ContextMenu.Trigger>
      <ContextMenu.Portal>
        <ContextMenu.Positioner>
          <ContextMenu.Popup className={MENU_POPUP} finalFocus={gridFocus}>
            <ContextItems onAddColumns={onAddColumns} />
          </ContextMenu.Popup>
        </ContextMenu.Positioner>
      </ContextMenu.Portal>
    </ContextMenu.Root>
  );
}
