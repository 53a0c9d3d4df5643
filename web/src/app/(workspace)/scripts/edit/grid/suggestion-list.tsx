import type { Suggestion } from "@tarpon/shared/matrix/assist";
import clsx from "clsx";
import { useEffect } from "react";
import { createPortal } from "react-dom";

export const LIST_ID = "matrix-suggestions";
export const optionId = (position: number) => `${LIST_ID}-${position}`;

const [WIDTH, HEIGHT] = [380, 340];

/** Descriptions mark code with backticks. */
export const Described = ({ text }: { text: string }) =>
  text.split("`").map((piece, position) =>
    position % 2 ? (
      // biome-ignore lint/suspicious/noArrayIndexKey: the pieces never move
      <code key={position} className="font-mono text-ink">
        {piece}
      </code>
    ) : (
      piece
    ),
  );

interface Props {
  /** The box being typed in. */
  anchor: HTMLElement;
  options: readonly Suggestion[];
  /** -1 for none. */
  active: number;
  onTake(option: Suggestion): void;
}

export function SuggestionList({ anchor, options, active, onTake }: Props) {
  useEffect(() => {
    document.getElementById(optionId(Math.max(0, active)))?.scrollIntoView({ block: "nearest" });
  }, [active]);
  const { left, top, bottom } = anchor.getBoundingClientRect();
  const isAbove = bottom + HEIGHT > window.innerHeight && top > window.innerHeight - bottom;
  const description = options[Math.max(0, active)]?.description;
  return createPortal(
    // biome-ignore lint/a11y/noStaticElementInteractions: it only keeps the focus in the cell
    <div
      className={clsx(
        "fixed z-10 flex divide-y rounded-lg border bg-raised text-xs shadow-float",
        isAbove ? "flex-col-reverse divide-y-reverse" : "flex-col",
      )}
      style={{
        width: WIDTH,
        left: Math.max(4, Math.min(left, window.innerWidth - WIDTH - 4)),
        ...(isAbove ? { bottom: window.innerHeight - top + 2 } : { top: bottom + 2 }),
      }}
      onMouseDown={(event) => event.preventDefault()}
    >
      <div
        id={LIST_ID}
        role="listbox"
        aria-label="Suggestions"
        tabIndex={-1}
        className="max-h-50 scroll-py-1 overflow-y-auto p-1"
      >
        {options.map((option, position) => (
          // biome-ignore lint/a11y/useKeyWithClickEvents: the cell's box takes the keys
          <div
            key={option.label}
            id={optionId(position)}
            role="option"
            tabIndex={-1}
            aria-selected={position === active}
            className="flex h-6 cursor-pointer items-center justify-between gap-4 rounded px-1.5 hover:bg-hover aria-selected:bg-accent-soft"
            onClick={() => onTake(option)}
          >
            <span className="truncate font-mono">{option.label}</span>
            <span className="max-w-1/2 shrink-0 truncate text-muted">{option.detail}</span>
          </div>
        ))}
      </div>
      {description && (
        <div className="px-2.5 py-2">
          <p className="wrap-anywhere line-clamp-10 whitespace-pre-line text-muted">
            <Described text={description} />
          </p>
        </div>
      )}
    </div>,
    document.body,
  );
}
