import { useVirtualizer } from "@tanstack/react-virtual";
import clsx from "clsx";
import { type ComponentProps, type KeyboardEvent, type ReactNode, useEffect, useRef } from "react";

interface Choice<Row> {
  rows: readonly Row[];
  /** The place of the selected row, or -1. */
  selected: number;
  onSelect(row: Row): void;
}

interface Props<Row> extends Choice<Row> {
  /** By which another part of the page can hand it the focus. */
  id: string;
  label: string;
  keyOf(row: Row): string | number;
  rowHeight?: number;
  /** Enter, or a double click. */
  onOpen?(row: Row): void;
  /** Asked first. It calls `preventDefault` on the keys that it takes. */
  onKeyDown?(event: KeyboardEvent): void;
  /** Makes it a tree with columns: `columnheader`s here, and `gridcell`s in the rows. */
  header?: ReactNode;
  /** Classes that lay out each row, and the header. */
  rowClass?: string;
  rowProps?(row: Row): ComponentProps<"div">;
  children(row: Row): ReactNode;
}

const HEADER_HEIGHT = 28;
const PAGE = 12;
const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1, PageDown: PAGE, PageUp: -PAGE };
const ENDS: Record<string, number> = { Home: Number.NEGATIVE_INFINITY, End: Number.POSITIVE_INFINITY };

/** Moves the selection by the arrow and page keys. A search box can pass its keys here to steer its list. */
export function stepSelection<Row>(event: KeyboardEvent, { rows, selected, onSelect }: Choice<Row>, steps = STEPS) {
  const step = event.altKey || event.ctrlKey || event.metaKey ? undefined : steps[event.key];
  const row = step && rows[Math.max(0, Math.min(rows.length - 1, selected + step))];
  if (!row) return;
  event.preventDefault();
  onSelect(row);
}

export const focusOn = (id: string) => document.getElementById(id)?.focus();

/** A list that is one stop for the Tab key, and keeps only the rows in view in the page. */
export function PickList<Row>(props: Props<Row>) {
  const { id, label, rows, selected, keyOf, onSelect, onOpen, header, rowClass, rowProps, rowHeight = 28 } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const top = header ? HEADER_HEIGHT : 0;
  const list = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    scrollMargin: top,
    scrollPaddingStart: top,
    overscan: 8,
  });
  const inView = list.getVirtualItems();
  const current = rows[selected];
  const currentKey = current === undefined ? undefined : keyOf(current);
  const previous = useRef(-1);
  useEffect(() => {
    const { startIndex = 0, endIndex = 0 } = list.range ?? {};
    // A step scrolls as little as it can; after a jump the row is shown with its neighbours.
    const isJump = Math.abs(selected - previous.current) > PAGE && (selected < startIndex || selected > endIndex);
    previous.current = selected;
    if (currentKey !== undefined) list.scrollToIndex(selected, { align: isJump ? "center" : "auto" });
  }, [list, selected, currentKey]);

  function onKeyDown(event: KeyboardEvent) {
    props.onKeyDown?.(event);
    if (event.defaultPrevented) return;
    if (event.key === "Enter" && current !== undefined) {
      event.preventDefault();
      onOpen?.(current);
    } else stepSelection(event, props, { ...STEPS, ...ENDS });
  }

  const container = {
    role: header ? "treegrid" : "listbox",
    "aria-label": label,
    "aria-rowcount": header ? rows.length + 1 : undefined,
    "aria-activedescendant": inView.some(({ index }) => index === selected) ? `${id}-${selected}` : undefined,
    tabIndex: 0,
    onKeyDown,
  };
  const headerRow = { role: "row", style: { height: HEADER_HEIGHT } };
  const itemOf = (row: Row, index: number) => ({
    id: `${id}-${index}`,
    "aria-selected": index === selected,
    ...(header
      ? { role: "row", "aria-rowindex": index + 2 }
      : { role: "option", "aria-posinset": index + 1, "aria-setsize": rows.length }),
    onClick: () => onSelect(row),
    onDoubleClick: () => onOpen?.(row),
    ...rowProps?.(row),
  });

  return (
    <div
      ref={scroller}
      id={id}
      {...container}
      className={clsx(
        "group/list min-h-0 flex-1 overflow-auto tabular-nums -outline-offset-2",
        selected >= 0 && "outline-none",
      )}
    >
      {header && (
        <div
          {...headerRow}
          className={clsx("sticky top-0 z-1 items-center border-b bg-panel font-medium text-muted text-xs", rowClass)}
        >
          {header}
        </div>
      )}
      <div className="relative" style={{ height: rows.length * rowHeight }}>
        {rows.slice(inView[0]?.index ?? 0, (inView.at(-1)?.index ?? -1) + 1).map((row, offset) => {
          const index = (inView[0]?.index ?? 0) + offset;
          return (
            <div
              key={keyOf(row)}
              {...itemOf(row, index)}
              style={{ top: index * rowHeight, height: rowHeight }}
              className={clsx(
                "absolute inset-x-0 cursor-default select-none items-center outline-accent -outline-offset-2 hover:bg-panel",
                "aria-selected:bg-accent-soft group-focus-visible/list:aria-selected:outline-2",
                "data-[drop=after]:shadow-[inset_0_-2px_var(--color-accent)] data-[drop=before]:shadow-[inset_0_2px_var(--color-accent)]",
                rowClass,
              )}
            >
              {props.children(row)}
            </div>
          );
        })}
      </div>
    </div>
  );
}

/** The parts of a `PickList` that has a header. */
export const Cell = (props: ComponentProps<"div">) => (
  <div {...{ role: "gridcell", ...props }} className={clsx("min-w-0 truncate", props.className)} />
);
export const HeaderCell = (props: ComponentProps<"div">) => <Cell {...{ role: "columnheader", ...props }} />;
