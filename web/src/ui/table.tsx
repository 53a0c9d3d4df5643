import { useVirtualizer } from "@tanstack/react-virtual";
import clsx from "clsx";
import { type ReactNode, useEffect, useEffectEvent, useRef } from "react";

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
}

const CELL = "truncate border-b px-3 first:pl-5 last:pr-5";
const heightOf = (dense?: boolean) => (dense ? 28 : 38);
const HEADER_HEIGHT = 32;

/** The rows from `first` up to `end` are in the page, and blank space stands for the rest. */
type Shown = { first?: number; end?: number };

export function Table<Row>(props: TableProps<Row> & Shown) {
  const { label, columns, rows, keyOf, selectedKey, dense, first = 0, end = rows.length } = props;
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
            className="relative hover:bg-panel aria-[current]:bg-accent-soft"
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
  const { rows, keyOf, selectedKey, dense, label } = table;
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

  return (
    <section
      ref={scroller}
      aria-label={label}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
      tabIndex={0}
      className="min-h-0 flex-1 scroll-pt-8 overflow-auto -outline-offset-2"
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
