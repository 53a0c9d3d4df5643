import type { PlainValue } from "@tarpon/shared/message";
import { formatCount, plural, printable, quotedIfBlank } from "@tarpon/shared/report";
import clsx from "clsx";
import { ChevronRight, Columns3, ListFilter } from "lucide-react";
import { useMemo, useState } from "react";
import { Button, IconButton } from "@/ui/button.tsx";
import { hasField, MAX_FIELD_COLUMNS, toggleField, useColumnChoice } from "../list/column-choice.ts";
import { type FieldLine, linesOf } from "./field-lines.ts";

const LINES_AT_ONCE = 300;
/** A longer value is no use in a query, and would crowd the address. */
const MAX_FILTERED_LENGTH = 1000;

interface Props {
  fields: PlainValue;
  /** The keys of the folded lines, which stay so from one message to the next. */
  folded: ReadonlySet<string>;
  onFold(key: string): void;
  labelOf(field: string, text: string): string | undefined;
  onFilter(path: string[], text: string): void;
}

function sizeOf(value: PlainValue): string {
  if (value === null) return "null";
  if (!Array.isArray(value)) return plural(Object.keys(value).length, "field");
  return value.length === 1 ? "1 entry" : `${formatCount(value.length)} entries`;
}

export function FieldTree({ fields, folded, onFold, labelOf, onFilter }: Props) {
  const lines = useMemo(() => [...linesOf(fields, (key) => folded.has(key))], [fields, folded]);
  const [shown, setShown] = useState(LINES_AT_ONCE);
  const columns = useColumnChoice();
  if (lines.length === 0) return <p className="px-4 py-3 text-muted">It has no fields.</p>;

  function nameOf({ key, name, value }: FieldLine) {
    if (value === null || typeof value === "string") return <span className="pl-4.5">{printable(name)}</span>;
    const isOpen = !folded.has(key);
    return (
      <button
        type="button"
        aria-expanded={isOpen}
        className="rounded text-left font-medium"
        onClick={() => onFold(key)}
      >
        <ChevronRight className={clsx("mr-1 inline size-3.5 align-[-2px] text-muted", isOpen && "rotate-90")} />
        {printable(name)}
      </button>
    );
  }

  function toolsOf(path: string[], text: string) {
    const [field, isColumn] = [path.at(-1) ?? "", hasField(columns, path)];
    return (
      <span className="flex justify-end opacity-0 focus-within:opacity-100 group-hover:opacity-100">
        {text.length <= MAX_FILTERED_LENGTH && (
          <IconButton icon={ListFilter} label={`Filter by this ${field}`} onClick={() => onFilter(path, text)} />
        )}
        {(isColumn || columns.fields.length < MAX_FIELD_COLUMNS) && (
          <IconButton
            icon={Columns3}
            label={`Show ${field} as a column`}
            aria-pressed={isColumn}
            className="aria-pressed:text-accent"
            onClick={() => toggleField(columns, path)}
          />
        )}
      </span>
    );
  }

  return (
    <>
      <table aria-label="Fields" className="w-full table-fixed">
        <tbody>
          {lines.slice(0, shown).map((line) => {
            const { key, path, depth, value } = line;
            const isText = typeof value === "string";
            return (
              <tr key={key} className="group wrap-anywhere h-6.5 align-top hover:bg-panel">
                <th
                  scope="row"
                  style={{ paddingLeft: 12 + Math.min(depth, 8) * 14 }}
                  className="w-[42%] py-0.75 pr-2 text-left font-normal"
                >
                  {nameOf(line)}
                </th>
                <td className="py-0.75 text-xs/5">
                  {isText && <code className="whitespace-pre-wrap">{printable(quotedIfBlank(value))}</code>}{" "}
                  <span className="text-muted">{isText ? labelOf(path.at(-1) ?? "", value) : sizeOf(value)}</span>
                </td>
                <td className="w-16 p-0 pr-2">{isText && toolsOf(path, value)}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
      {lines.length > shown && (
        <Button size="small" className="m-4" onClick={() => setShown(shown * 4)}>
          Show more of the {formatCount(lines.length)} fields
        </Button>
      )}
    </>
  );
}
