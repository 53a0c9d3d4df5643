import { useVirtualizer } from "@tanstack/react-virtual";
import clsx from "clsx";
import { type KeyboardEvent, type ReactNode, useEffect, useEffectEvent, useLayoutEffect, useRef } from "react";

export interface Column<Row> {
  header: string;
  cell(row: Row): ReactNode;
  /** Shown in place of `header`: a box that ticks every row, or a button that sorts. */
  headerCell?: ReactNode;
  /** A width class. The columns without one share what is left. */
  width?: string;
  align?: "right";
  /** For a column of buttons, whose header only a screen reader needs. */
  hideHeader?: boolean;
}

interface TableProps<Row> {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  keyOf(row: Row): string;
  selectedKey?: string;
  /** Lower rows, for logs and messages. */
  dense?: boolean;
  /** A click on a row. In a `LongTable`, also the arrow keys, Page Up and Down, Home and End. */
  onSelect?(row: Row): void;
}

const CELL = "truncate border-b px-3 first:pl-5 last:pr-5";
const heightOf = (dense?: boolean) => (dense ? 28 : 38);
const HEADER_HEIGHT = 32;

/** The rows from `first` up to `end` are in the page, and blank space stands for the rest. */
type Shown = { first?: number; end?: number };

export function Table<Row>(props: TableProps<Row> & Shown) {
  const { label, columns, rows, keyOf, selectedKey, dense, onSelect, first = 0, end = rows.length } = props;
  const height = heightOf(dense);
  const spaceFor = (count: number) =>
    count > 0 && <tbody aria-hidden style={{ display: "block", height: count * height }} />;
  return (
    <table
      aria-label={label}
      aria-rowcount={rows.length + 1}
      className="w-full min-w-2xl shrink-0 table-fixed border-separate border-spacing-0 tabular-nums"
    >
      <thead>
        <tr aria-rowindex={1}>
          {columns.map(({ header, headerCell, width, align, hideHeader }) => (
            <th
              key={header}
              scope="col"
              className={clsx(
                CELL,
                "sticky top-0 z-1 h-8 bg-panel font-medium text-muted text-xs",
                align ? "text-right" : "text-left",
                width,
              )}
            >
              {headerCell ?? <span className={clsx(hideHeader && "sr-only")}>{header}</span>}
            </th>
          ))}
        </tr>
      </thead>
      {spaceFor(first)}
      <tbody>
        {rows.slice(first, end).map((row, offset) => (
          <tr
            key={keyOf(row)}
            aria-rowindex={first + offset + 2}
            aria-current={keyOf(row) === selectedKey || undefined}
            style={{ height }}
            className={clsx(
              "relative isolate hover:bg-panel aria-[current]:bg-accent-soft",
              onSelect && "cursor-pointer",
            )}
            onClick={onSelect && (() => onSelect(row))}
          >
            {columns.map(({ header, cell, align }) => (
              <td key={header} className={clsx(CELL, align && "text-right")}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
      {spaceFor(rows.length - end)}
    </table>
  );
}

interface LongTableProps<Row> extends TableProps<Row> {
  /** Called when the last rows come into view, to fetch more. */
  onEnd?(): void;
  /** Below the last row. */
  footer?: ReactNode;
}

/** A table that scrolls by itself, and keeps only the rows in view in the page. */
export function LongTable<Row>({ onEnd, footer, ...table }: LongTableProps<Row>) {
  const { rows, keyOf, selectedKey, dense, label, onSelect } = table;
  const scroller = useRef<HTMLElement>(null);
  const list = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => heightOf(dense),
    paddingStart: HEADER_HEIGHT,
    scrollPaddingStart: HEADER_HEIGHT,
    overscan: 12,
  });
  const inView = list.getVirtualItems();
  const end = (inView.at(-1)?.index ?? -1) + 1;

  const reachEnd = useEffectEvent(() => onEnd?.());
  useEffect(() => {
    if (end > 0 && end === rows.length) reachEnd();
  }, [end, rows.length]);

  const reveal = useEffectEvent((key: string) => {
    const index = rows.findIndex((row) => keyOf(row) === key);
    if (index >= 0) list.scrollToIndex(index);
  });
  useEffect(() => {
    if (selectedKey) reveal(selectedKey);
  }, [selectedKey]);

  // Rows that arrive above must not move those that the reader has scrolled to.
  const earlier = useRef(rows);
  useLayoutEffect(() => {
    const [before, element] = [earlier.current, scroller.current];
    earlier.current = rows;
    if (before === rows || !element?.scrollTop || !before[0] || !rows[0]) return;
    const formerFirst = keyOf(before[0]);
    const arrived = rows.findIndex((row) => keyOf(row) === formerFirst);
    if (arrived > 0) element.scrollTop += arrived * heightOf(dense);
  });

  function walk(event: KeyboardEvent<HTMLElement>) {
    if (event.target !== event.currentTarget || event.altKey || event.ctrlKey || event.metaKey) return;
    const page = Math.floor(event.currentTarget.clientHeight / heightOf(dense)) - 2;
    const far = rows.length;
    const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -far, End: far }[event.key];
    if (!step) return;
    event.preventDefault();
    const from = rows.findIndex((row) => keyOf(row) === selectedKey);
    const row = rows[Math.max(0, Math.min(far - 1, from + step))];
    if (row) onSelect?.(row);
  }

  return (
    <section
      ref={scroller}
      aria-label={label}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
      tabIndex={0}
      className="min-h-0 flex-1 scroll-pt-8 overflow-auto -outline-offset-2 [overflow-anchor:none]"
      onKeyDown={onSelect && walk}
    >
      <Table {...table} first={inView[0]?.index ?? 0} end={end} />
      {footer}
    </section>
  );
}

/** The class of the one link that a click anywhere on its row follows. */
export const ROW_LINK = "font-medium after:absolute after:inset-0";

/** Holds a row's other controls, above its link. */
export function RowActions({ children }: { children: ReactNode }) {
  return <span className="relative flex items-center justify-end gap-1">{children}</span>;
}
