import { useMemo } from "react";
import type { PlainFields, PlainValue } from "../../message/index.ts";
import { type FieldLabels, labelOf } from "../labels.ts";
import { formatCount, printable } from "../wording.ts";
import { eachOf, useLimit } from "./controls.tsx";
import { FieldValue, Indent } from "./values.tsx";

export const FIRST_FIELDS = 300;

interface Line {
  name: string;
  /** For a list's entry, the name of the list. */
  field: string;
  depth: number;
  value: PlainValue;
}

function* linesOf(value: PlainValue, parent = "", depth = 0): Iterable<Line> {
  if (value === null || typeof value === "string") return;
  for (const [key, inner] of Object.entries(value)) {
    const [name, field] = Array.isArray(value) ? [`[${key}]`, parent] : [key, key];
    yield { name, field, depth, value: inner };
    yield* linesOf(inner, field, depth + 1);
  }
}

function contentOf({ field, value }: Line, labels: FieldLabels) {
  if (typeof value === "string") return <FieldValue text={value} label={labelOf(labels, field, value)} />;
  if (value === null) return <i>null</i>;
  return Array.isArray(value) && <i>{value.length === 1 ? "1 entry" : `${formatCount(value.length)} entries`}</i>;
}

export function FieldTable({ label, fields, labels }: { label: string; fields: PlainFields; labels?: FieldLabels }) {
  const lines = useMemo(() => [...linesOf(fields)], [fields]);
  const [limit, more] = useLimit(lines.length, FIRST_FIELDS, "fields");
  if (lines.length === 0) return <p className="quiet">No fields.</p>;
  return (
    <>
      <table className="fields" aria-label={label}>
        <tbody>
          {eachOf(lines.slice(0, limit), (line) => (
            <tr className={line.value !== null && typeof line.value === "object" ? "parent" : undefined}>
              <th scope="row">
                <div>
                  <Indent depth={line.depth} />
                  <span>{printable(line.name)}</span>
                </div>
              </th>
              <td>{contentOf(line, labels)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </>
  );
}
