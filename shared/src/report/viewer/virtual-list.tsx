import { type KeyboardEvent, type ReactNode, useId, useLayoutEffect, useRef, useState } from "react";
import { useSize } from "./hooks.ts";

/** Browsers cap an element's height. Beyond this, a pixel of scrolling moves more than a pixel of rows. */
const TALLEST = 8_000_000;
const SPARE_ROWS = 4;

interface VirtualListProps {
  label: string;
  count: number;
  rowHeight: number;
  /** -1 for none. */
  selected: number;
  onSelect(index: number, how: "push" | "replace"): void;
  row(index: number): ReactNode;
}

/** A list box of equal rows, with only those in view in the document. */
export function VirtualList({ label, count, rowHeight, selected, onSelect, row }: VirtualListProps) {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const { height } = useSize(scroller);
  const [scrollTop, setScrollTop] = useState(0);
  const fullHeight = count * rowHeight;
  const drawnHeight = Math.min(fullHeight, TALLEST);
  const scale = fullHeight > TALLEST ? (fullHeight - height) / (TALLEST - height) : 1;

  useLayoutEffect(() => {
    const element = scroller.current as HTMLElement;
    if (selected < 0 || height === 0) return;
    const above = element.scrollTop * scale - selected * rowHeight;
    const below = -above + rowHeight - height;
    const isFar = Math.max(above, below) > rowHeight * 2;
    if (isFar) element.scrollTop = (selected * rowHeight - (height - rowHeight) / 2) / scale;
    else if (above > 0) element.scrollTop -= Math.ceil(above / scale);
    else if (below > 0) element.scrollTop += Math.ceil(below / scale);
    setScrollTop(element.scrollTop);
  }, [selected, height, rowHeight, scale]);

  function onKeyDown(event: KeyboardEvent): void {
    const page = Math.max(1, Math.floor(height / rowHeight) - 1);
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      Home: -count,
      End: count,
    };
    const step = steps[event.key];
    if (step === undefined) return;
    event.preventDefault();
    onSelect(Math.max(0, Math.min(count - 1, selected + step)), "replace");
  }

  const top = Math.max(0, Math.min(scrollTop, drawnHeight - height));
  const first = Math.max(0, Math.floor((top * scale) / rowHeight) - SPARE_ROWS);
  const end = Math.min(count, Math.ceil((top * scale + height) / rowHeight) + SPARE_ROWS);
  const indexes = Array.from({ length: Math.max(0, end - first) }, (_, offset) => first + offset);

  return (
    <div
      ref={scroller}
      className="virtual"
      role="listbox"
      aria-label={label}
      aria-activedescendant={selected >= first && selected < end ? `${id}-${selected}` : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onScroll={(event) => setScrollTop(event.currentTarget.scrollTop)}
    >
      <div role="presentation" style={{ height: `${drawnHeight}px` }}>
        {indexes.map((index) => (
          // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the list holds the focus and takes the keys
          <div
            key={index}
            id={`${id}-${index}`}
            role="option"
            aria-selected={index === selected}
            aria-posinset={index + 1}
            aria-setsize={count}
            style={{ top: `${Math.round(index * rowHeight - top * (scale - 1))}px`, height: `${rowHeight}px` }}
            onClick={() => onSelect(index, "push")}
          >
            {row(index)}
          </div>
        ))}
      </div>
    </div>
  );
}
