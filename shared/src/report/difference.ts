import type { Cause } from "../analysis/diagnosis.ts";
import { reasonBeside } from "../analysis/reason-cause.ts";
import { childPath, fieldOf } from "./field-path.ts";
import { type FieldLabels, labelOf } from "./labels.ts";
import type { ActionRecord, FieldComparison, Verification } from "./model.ts";
import { describeStall } from "./stall.ts";
import { describeBug, formatCount, plural, printable, printableLines } from "./wording.ts";

/** The most rows in one table of differences as text. The HTML and JSON reports hold them all. */
export const MAX_DIFFERENCE_ROWS = 50;
/** The most characters of one value in a table of differences as text. */
export const MAX_DIFFERENCE_VALUE_LENGTH = 120;

export interface Difference extends Omit<FieldComparison, "children"> {
  /** `NoPartyIDs[1].PartyRole` */
  path: string;
}

export const differs = ({ status }: Pick<FieldComparison, "status">) =>
  status === "FAILED" || status === "CONDITIONALLY_PASSED";

/** The failed and known-bug fields. A group is itself listed only when it says something that its fields do not. */
export function differencesOf(fields: readonly FieldComparison[], parent = ""): Difference[] {
  return fields.flatMap(({ children, ...field }) => {
    const path = childPath(parent, field.name);
    const inner = differencesOf(children ?? [], path);
    const listed = differs(field) && (field.hint !== undefined || !inner.some(({ status }) => status === field.status));
    return listed ? [{ ...field, path }, ...inner] : inner;
  });
}

export function countMatches(fields: readonly FieldComparison[]): number {
  let matches = 0;
  for (const { status, children } of fields) {
    matches += children?.length ? countMatches(children) : Number(status === "PASSED");
  }
  return matches;
}

/** `1 field differs, 4 match` */
export function scoreOf({ fields }: Pick<Verification, "fields">): string {
  const differing = differencesOf(fields).length;
  const matching = countMatches(fields);
  const verb = (count: number) => (count === 1 ? "matches" : "match");
  if (differing === 0) return `${plural(matching, "field")} ${verb(matching)}`;
  return `${plural(differing, "field")} ${differing === 1 ? "differs" : "differ"}, ${formatCount(matching)} ${verb(matching)}`;
}

/** Quoted where the bare text would hide something: emptiness, or a space at either end. */
export const quotedIfBlank = (text: string) => (text === "" || text.trim() !== text ? `"${text}"` : text);

export type Palette = Record<"bold" | "dim" | "red" | "green" | "yellow", (text: string) => string>;
const PLAIN: Palette = { bold: String, dim: String, red: String, green: String, yellow: String };

/** Long values are cut around the place where they part, so that the two never look alike. */
function excerpt(text: string, other = ""): string {
  if (text.length <= MAX_DIFFERENCE_VALUE_LENGTH) return printable(quotedIfBlank(text));
  let common = 0;
  while (common < text.length && text[common] === other[common]) common++;
  const start = common < MAX_DIFFERENCE_VALUE_LENGTH ? 0 : common - MAX_DIFFERENCE_VALUE_LENGTH / 2;
  const end = start + MAX_DIFFERENCE_VALUE_LENGTH;
  return `${start > 0 ? "…" : ""}${printable(text.slice(start, end))}${end < text.length ? "…" : ""}`;
}

/** `3 (CLIENT_ID)`: a matrix names an enum value as often as it gives the code. */
function labelled(path: string, text: string, other: string | undefined, labels: FieldLabels): string {
  const label = labelOf(labels, fieldOf(path), text);
  return excerpt(text, other) + (label ? ` (${excerpt(label)})` : "");
}

function tableOf(differences: Difference[], paint: Palette, labels: FieldLabels): string[] {
  const rows = differences.slice(0, MAX_DIFFERENCE_ROWS).map(({ path, expected, actual, status, hint }) => ({
    path: printable(path),
    expected: expected === undefined ? "(nothing)" : labelled(path, expected, actual, labels),
    actual: actual === undefined ? "(absent)" : labelled(path, actual, expected, labels),
    note: printable(hint ?? (status === "FAILED" ? "" : "known bug")),
    paintActual: status === "FAILED" ? paint.red : paint.yellow,
  }));
  if (rows.length === 0) return [];
  const column = (key: "path" | "expected" | "actual", title: string) => {
    const width = Math.max(title.length, ...rows.map((row) => row[key].length));
    return (text: string) => text.padEnd(width + 2);
  };
  const [path, expected, actual] = [
    column("path", "Field"),
    column("expected", "Expected"),
    column("actual", "Actual"),
  ];
  const hidden = differences.length - rows.length;
  return [
    paint.dim(`${path("Field")}${expected("Expected")}Actual`),
    ...rows.map(
      (row) =>
        path(row.path) +
        paint.green(expected(row.expected)) +
        (row.note ? row.paintActual(actual(row.actual)) + paint.dim(row.note) : row.paintActual(row.actual)),
    ),
    ...(hidden > 0 ? [paint.dim(`and ${formatCount(hidden)} more`)] : []),
  ];
}

/** `Row 12: receive ExecutionReport on buyer, column Price` */
export function actionTitle({ row, action, messageType, service, column }: ActionRecord): string {
  const what = [action, messageType, service && `on ${service}`].filter(Boolean).join(" ");
  return `Row ${row}: ${what}${column ? `, column ${column}` : ""}`;
}

export const causeLine = ({ sentence }: Pick<Cause, "sentence">) => `Likely cause: ${printable(sentence)}`;

export interface DifferenceOptions {
  /** How many of the similar messages get a table. */
  nearest?: number;
  paint?: Palette;
  labels?: FieldLabels;
}

/** An action's place, reason and field differences, as lines that are safe for a terminal and for XML. */
export function describeAction(
  action: ActionRecord,
  { nearest = 1, paint = PLAIN, labels }: DifferenceOptions = {},
): string[] {
  const verifications = action.verifications ?? [];
  const body = action.description ? printableLines(action.description).map((line) => paint.dim(line)) : [];
  if (action.diagnosis) body.push(paint.yellow(causeLine(action.diagnosis.cause)));
  if (action.stall) body.push(paint.yellow(printable(describeStall(action.stall))));
  const blamedId = action.diagnosis?.cause.messageId;
  if (action.reason) body.push(...printableLines(reasonBeside(action.reason, blamedId, verifications[0]?.messageId)));
  const isBlamed = ({ messageId }: Verification) => messageId === blamedId;
  const shown = verifications.toSorted((a, b) => Number(isBlamed(b)) - Number(isBlamed(a))).slice(0, nearest);
  for (const verification of shown) {
    const kind = verification === verifications[0] ? "Nearest" : isBlamed(verification) ? "Likeliest" : "Similar";
    const title = verification.status === "FAILED" ? kind : "Matched";
    body.push(`${title} message #${verification.messageId}: ${scoreOf(verification)}`);
    body.push(...tableOf(differencesOf(verification.fields), paint, labels).map((line) => `  ${line}`));
  }
  const others = verifications.length - shown.length + (action.moreSimilar ?? 0);
  if (others > 0) body.push(paint.dim(`and ${plural(others, "more similar message")}`));
  body.push(...(action.bugs ?? []).map((bug) => paint.yellow(printable(describeBug(bug)))));
  return [paint.bold(printable(actionTitle(action))), ...body.map((line) => `  ${line}`)];
}
