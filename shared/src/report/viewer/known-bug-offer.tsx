import { useMemo, useRef, useState } from "react";
import { type KnownBugCell, knownBugOffer } from "../../analysis/known-bug.ts";
import type { FieldComparison } from "../model.ts";
import { printable } from "../wording.ts";
import { CellLink, eachOf, useLimit } from "./controls.tsx";
import { oneLine } from "./format.ts";
import { Icon } from "./icons.tsx";

const FIRST_CELLS = 10;
const LONGEST_SUBJECT = 200;

function OfferedCell({ cell: { row, column, text } }: { cell: KnownBugCell }) {
  const code = useRef<HTMLElement>(null);
  const [last, setLast] = useState<{ text: string; isCopied: boolean }>();

  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setLast({ text, isCopied: true });
    } catch {
      // A page that is served without TLS has no clipboard.
      if (code.current) getSelection()?.selectAllChildren(code.current);
      setLast({ text, isCopied: false });
    }
  }

  return (
    <li>
      <span className="cell-place">
        <CellLink cell={{ row, column }} />{" "}
        <output className="quiet">
          {last?.text === text && (last.isCopied ? "Copied" : "Selected: press Ctrl+C")}
        </output>
      </span>
      <code ref={code}>{text}</code>
      <button type="button" className="plain" aria-label={`Copy the cell of ${printable(column)}`} onClick={copy}>
        <Icon name="copy" />
        Copy
      </button>
    </li>
  );
}

/** The cells that would record a message's differences as a known bug. Nothing where there are none. */
export function KnownBugOffer({ fields }: { fields: FieldComparison[] }) {
  const [subject, setSubject] = useState("");
  const { cells, unexcused, excusesState } = useMemo(() => knownBugOffer(fields, subject), [fields, subject]);
  const [limit, more] = useLimit(cells.length, FIRST_CELLS, "cells");
  if (cells.length === 0) return null;
  return (
    <details className="known-bug">
      <summary>Record as a known bug</summary>
      <div>
        <label>
          Bug subject
          <input
            type="text"
            value={subject}
            maxLength={LONGEST_SUBJECT}
            placeholder="Such as a ticket's number and title"
            autoComplete="off"
            onChange={(event) => setSubject(event.currentTarget.value)}
          />
        </label>
        <ul aria-label="Known-bug cells">
          {eachOf(cells.slice(0, limit), (cell) => (
            <OfferedCell cell={cell} />
          ))}
        </ul>
        {more}
        <p className="quiet">
          {unexcused.length > 0
            ? `The row would still fail, as no cell can excuse ${oneLine(unexcused.join(", "))}.`
            : `With ${cells.length === 1 ? "this text in its cell" : "these texts in their cells"}, the row passes conditionally on this message.`}
        </p>
        {excusesState && (
          <p className="callout CONDITIONALLY_PASSED">
            Its state differs, so it may be an earlier report, such as the order's acknowledgement. The row would then
            pass conditionally, whatever came after it.
          </p>
        )}
      </div>
    </details>
  );
}
