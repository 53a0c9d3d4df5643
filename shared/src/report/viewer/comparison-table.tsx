import { useMemo } from "react";
import { differs } from "../difference.ts";
import { type FieldLabels, labelOf } from "../labels.ts";
import type { FieldComparison } from "../model.ts";
import { printable } from "../wording.ts";
import { type Cell, useViewer } from "./context.ts";
import { CellLink, Choice, eachOf, useLimit } from "./controls.tsx";
import { FIRST_FIELDS } from "./field-table.tsx";
import { Icon, StatusIcon } from "./icons.tsx";
import { FieldValue, Indent } from "./values.tsx";

interface Line {
  comparison: FieldComparison;
  /** For a list's entry, the name of the list. */
  field: string;
  depth: number;
  /** Where its expectation is written; for a field without a cell of its own, that of the group around it. */
  cell?: Cell;
}

type Test = (field: FieldComparison) => boolean;

const holdsAny = (fields: FieldComparison[], test: Test): boolean =>
  fields.some((field) => test(field) || holdsAny(field.children ?? [], test));

const isChecked: Test = ({ status }) => status !== "NA";

function* linesOf(fields: FieldComparison[], test: Test, parent?: Line): Iterable<Line> {
  for (const comparison of fields) {
    if (!holdsAny([comparison], test)) continue;
    const { name, row, children = [] } = comparison;
    const line = {
      comparison,
      field: name.startsWith("[") ? (parent?.field ?? "") : name,
      depth: parent ? parent.depth + 1 : 0,
      cell: row ? { row, column: name } : parent?.cell,
    };
    yield line;
    yield* linesOf(children, test, line);
  }
}

const MODES = {
  failed: { caption: "Differences", test: differs },
  checked: { caption: "Checked", test: isChecked },
  all: { caption: "All fields", test: () => true },
};
type Mode = keyof typeof MODES;

/** A difference below this many lines could be out of sight on a laptop. */
const LINES_IN_SIGHT = 12;

function modeOf(fields: FieldComparison[], wanted?: string): Mode {
  if (wanted === "failed" || wanted === "checked" || wanted === "all") return wanted;
  const lastDifference = [...linesOf(fields, isChecked)].findLastIndex(({ comparison }) => differs(comparison));
  return lastDifference < LINES_IN_SIGHT ? "checked" : "failed";
}

export function FieldChoice({ fields }: { fields: FieldComparison[] }) {
  const hasUnchecked = holdsAny(fields, (field) => !isChecked(field));
  const options = Object.entries(MODES)
    .filter(([mode]) => mode !== "all" || hasUnchecked)
    .map(([mode, { caption }]) => [mode, caption] as const);
  const mode = modeOf(fields, useViewer().route.fields);
  return (
    <Choice label="Fields to show" name="fields" options={options} otherwise={mode === "all" ? "checked" : mode} />
  );
}

function ComparisonRow({ line, labels, row }: { line: Line; labels: FieldLabels; row: number }) {
  const { name, status, expected, actual, hint, children } = line.comparison;
  // A group fails with its fields. Only what is wrong in itself is coloured, so that the eye goes there.
  const isCause = differs(line.comparison) && (hint !== undefined || !children?.some(differs));
  // A report from before fields had a `row` can still place those of the action's own row.
  const ownCell = line.depth === 0 && expected !== undefined ? { row, column: name } : undefined;
  const cell = isCause ? (line.cell ?? ownCell) : undefined;
  const shown = (text: string | undefined, otherwise: string | false) => {
    if (text === undefined) return otherwise && <i>{otherwise}</i>;
    return children ? <i>{printable(text)}</i> : <FieldValue text={text} label={labelOf(labels, line.field, text)} />;
  };
  return (
    <tr className={`${children ? "parent" : ""} ${isCause || status === "NA" ? status : ""}`}>
      <th scope="row">
        <div>
          <Indent depth={line.depth} />
          {status === "NA" ? <Icon name="NA" label="Not checked" /> : <StatusIcon status={status} />}
          {cell ? <CellLink cell={cell}>{printable(name)}</CellLink> : <span>{printable(name)}</span>}
          {cell && cell.row !== row && <span className="other-row">row {cell.row}</span>}
        </div>
      </th>
      <td>{shown(expected, isCause && !children && "nothing")}</td>
      <td>
        {shown(actual, !children && "absent")}
        {hint && <div className="hint">{printable(hint)}</div>}
      </td>
    </tr>
  );
}

export function ComparisonTable(props: { fields: FieldComparison[]; labels: FieldLabels; row: number }) {
  const { fields, labels, row } = props;
  const mode = modeOf(fields, useViewer().route.fields);
  const lines = useMemo(() => [...linesOf(fields, MODES[mode].test)], [fields, mode]);
  const [limit, more] = useLimit(lines.length, FIRST_FIELDS, "fields");
  if (lines.length === 0)
    return <p className="quiet">{mode === "failed" ? "No field differs." : "No field was checked."}</p>;
  return (
    <>
      <table className="fields comparison" aria-label="Expected and actual">
        <thead>
          <tr>
            <th scope="col">Field</th>
            <th scope="col">Expected</th>
            <th scope="col">Actual</th>
          </tr>
        </thead>
        <tbody>
          {eachOf(lines.slice(0, limit), (line) => (
            <ComparisonRow line={line} labels={labels} row={row} />
          ))}
        </tbody>
      </table>
      {more}
    </>
  );
}
