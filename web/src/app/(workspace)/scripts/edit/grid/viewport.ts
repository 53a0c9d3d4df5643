import { useVirtualizer } from "@tanstack/react-virtual";
import { type RefObject, useCallback, useEffectEvent, useLayoutEffect, useMemo, useRef } from "react";
import { useEditorState } from "../state/context.ts";
import { rowCountOf } from "../state/selection.ts";
import {
  type GridColumn,
  gutterWidth,
  LETTERS_HEIGHT,
  ROW_HEIGHT,
  SPARE_WIDTH,
  usualWidths,
  widthKey,
} from "./column-widths.ts";

const rowHeight = () => ROW_HEIGHT;
/** Frozen columns may not crowd out the rest. */
const MOST_FROZEN = 0.6;

function useColumns(): GridColumn[] {
  const layout = useEditorState((state) => state.layout);
  const shown = useEditorState((state) => state.shown);
  const frozen = useEditorState((state) => state.frozen);
  const widths = useEditorState((state) => state.widths);
  const usual = useMemo(() => usualWidths(layout), [layout]);
  return useMemo(() => {
    let end = 0;
    return shown.map((index, position) => {
      const width = widths.get(widthKey(layout, index)) ?? usual[index] ?? SPARE_WIDTH;
      end += width;
      const isFrozen = index < frozen && end <= window.innerWidth * MOST_FROZEN;
      return { index, left: end - width, width, isFrozen, followsHidden: index > (shown[position - 1] ?? -1) + 1 };
    });
  }, [layout, shown, frozen, widths, usual]);
}

/** The scroll offset that shows from `start` to `end`, in a view of `size` whose first `covered` pixels are taken. */
function offsetShowing(
  offset: number,
  start: number,
  end: number,
  covered: number,
  size: number,
  share?: number,
): number {
  if (start >= offset + covered && end <= offset + size) return offset;
  if (share !== undefined) return start - covered - Math.max(0, size - covered - (end - start)) * share;
  return start < offset + covered ? start - covered : Math.min(start - covered, end - size);
}

/** The rows and columns that belong in the page: those in view, and the cursor's. Keeps the cursor in view. */
export function useViewport(scroller: RefObject<HTMLElement | null>) {
  const layout = useEditorState((state) => state.layout);
  const cursor = useEditorState((state) => state.selection.cursor);
  const reveal = useEditorState((state) => state.reveal);
  const all = useColumns();
  const rowCount = rowCountOf(layout);
  const gutter = gutterWidth(rowCount);
  const getScrollElement = () => scroller.current;

  const down = useVirtualizer({
    count: rowCount,
    getScrollElement,
    estimateSize: rowHeight,
    paddingStart: LETTERS_HEIGHT,
    overscan: 4,
  });
  const across = useVirtualizer({
    horizontal: true,
    count: all.length,
    getScrollElement,
    estimateSize: (position) => all[position]?.width ?? 0,
    // A new function here makes the virtualiser measure again.
    getItemKey: useCallback((position: number) => all[position]?.index ?? position, [all]),
    paddingStart: gutter,
    overscan: 1,
  });

  const inView = across.getVirtualItems();
  const [first, last] = [inView[0]?.index ?? 0, inView.at(-1)?.index ?? 0];
  const strayCursor =
    cursor.column < (all[first]?.index ?? 0) || cursor.column > (all[last]?.index ?? 0) ? cursor.column : -1;
  const columns = useMemo(
    () =>
      all.filter(
        ({ index, isFrozen }, position) => isFrozen || index === strayCursor || (first <= position && position <= last),
      ),
    [all, first, last, strayCursor],
  );

  const show = useEffectEvent(({ row, column, centred }: typeof reveal) => {
    const grid = scroller.current;
    if (!grid) return;
    const header = layout.headerAt(row);
    const top = LETTERS_HEIGHT + row * ROW_HEIGHT;
    const covered = LETTERS_HEIGHT + (header.row < row ? ROW_HEIGHT : 0);
    // A header stays in view for as long as it is in force.
    const isPinned =
      header.row === row &&
      layout.headerAt(Math.floor(grid.scrollTop / ROW_HEIGHT)) === header &&
      top < grid.scrollTop + covered;
    if (!isPinned || centred)
      grid.scrollTop = offsetShowing(
        grid.scrollTop,
        top,
        top + ROW_HEIGHT,
        covered,
        grid.clientHeight,
        centred ? 0.25 : undefined,
      );
    const target = all.find(({ index }) => index === column);
    if (!target || target.isFrozen) return;
    const frozenWidth = all.reduce((sum, { isFrozen, width }) => sum + (isFrozen ? width : 0), 0);
    const left = gutter + target.left;
    grid.scrollLeft = offsetShowing(
      grid.scrollLeft,
      left,
      left + target.width,
      gutter + frozenWidth,
      grid.clientWidth,
      centred ? 0.7 : undefined,
    );
  });
  useLayoutEffect(() => show(reveal), [reveal]);

  // The list of problems opens from below, and must not cover the cell that has just caused one.
  const height = down.scrollRect?.height ?? 0;
  const lastHeight = useRef(0);
  const keepCursorInView = useEffectEvent((before: number, now: number) => {
    const grid = scroller.current;
    const bottom = LETTERS_HEIGHT + (cursor.row + 1) * ROW_HEIGHT - (grid?.scrollTop ?? 0);
    if (grid && now < bottom && bottom <= before) grid.scrollTop += bottom - grid.clientHeight;
  });
  useLayoutEffect(() => {
    keepCursorInView(lastHeight.current, height);
    lastHeight.current = height;
  }, [height]);

  const rows = down.getVirtualItems().map(({ index }) => index);
  return {
    rows: [...new Set([...rows, cursor.row])].sort((a, b) => a - b),
    columns,
    rowCount,
    gutter,
    width: across.getTotalSize(),
    page: {
      rows: Math.max(1, Math.floor(height / ROW_HEIGHT) - 3),
      columns: Math.max(1, last - first - 2),
    },
  };
}
