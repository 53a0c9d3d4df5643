import { useVirtualizer } from "@tanstack/react-virtual";
import clsx from "clsx";
import { type KeyboardEvent, type ReactNode, useEffect, useId, useRef, useState } from "react";
import { clamp } from "./state/selection.ts";

interface Props<Item> {
  label: string;
  items: readonly Item[];
  /** The one that the grid's cursor is on; -1 for none. */
  current: number;
  /** The usual height of an item. */
  height: number;
  className?: string;
  /** A click or Enter also hands the keyboard to the grid, where an arrow key only looks. */
  onOpen(item: Item, leavesList: boolean): void;
  children(item: Item): ReactNode;
}

const STEPS: Record<string, number | undefined> = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -10,
  PageDown: 10,
  Home: -Infinity,
  End: Infinity,
};

/** A long list of places in the matrix. */
export function RowList<Item>({ label, items, current, height, className, onOpen, children }: Props<Item>) {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const list = useVirtualizer({
    count: items.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => height,
    overscan: 4,
    useFlushSync: false,
  });
  // Several items can share a cell and some have none, so the keyboard keeps its own place.
  const [stepped, setStepped] = useState<number>();
  const active = stepped ?? current;
  useEffect(() => {
    const { startIndex = 0, endIndex = 0 } = list.range ?? {};
    const isFar = active < startIndex - 1 || active > endIndex + 1;
    if (active >= 0) list.scrollToIndex(active, { align: isFar ? "center" : "auto" });
  }, [active, list]);

  function onKeyDown(event: KeyboardEvent) {
    const step = event.key === "Enter" ? 0 : STEPS[event.key];
    const position = clamp(active + (step ?? 0), 0, items.length - 1);
    const item = items[position];
    if (step === undefined || item === undefined) return;
    event.preventDefault();
    setStepped(position);
    onOpen(item, step === 0);
  }

  const shown = list.getVirtualItems();
  return (
    <div
      ref={scroller}
      role="listbox"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={shown.some(({ index }) => index === active) ? `${id}-${active}` : undefined}
      className={clsx("overflow-y-auto -outline-offset-2", className)}
      onKeyDown={onKeyDown}
      onBlur={() => setStepped(undefined)}
    >
      <div role="presentation" className="relative" style={{ height: list.getTotalSize() }}>
        {shown.map(({ index, start }) => (
          // biome-ignore lint/a11y/useKeyWithClickEvents: the list takes the keys
          // biome-ignore lint/a11y/useFocusableInteractive: the list has the focus, and names its active item
          <div
            key={index}
            ref={list.measureElement}
            id={`${id}-${index}`}
            role="option"
            aria-selected={index === active}
            aria-posinset={index + 1}
            aria-setsize={items.length}
            data-index={index}
            className="absolute w-full cursor-pointer hover:bg-panel aria-selected:bg-accent-soft"
            style={{ top: start }}
            onClick={() => onOpen(items[index] as Item, true)}
          >
            {children(items[index] as Item)}
          </div>
        ))}
      </div>
    </div>
  );
}
