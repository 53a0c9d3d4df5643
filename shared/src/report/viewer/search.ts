import type { PlainValue } from "../../message/index.ts";
import type { ServiceEvent } from "../../services/declaration.ts";
import { type FieldLabels, labelOf, labelsOf } from "../labels.ts";
import type { ActionRecord, EnumLabels, MessageRecord } from "../model.ts";
import { isBinary, rawLine } from "../raw-text.ts";
import type { ReportCase } from "../stored-report.ts";
import { bugName, caseName } from "../wording.ts";

/** Every word must be there, in any letter case; quotes keep words together. Undefined for an empty query. */
export function matcherOf(query = ""): ((text: string) => boolean) | undefined {
  const terms = [...query.toLowerCase().matchAll(/"([^"]+)"|[^\s"]+/g)].map(([word, phrase]) => phrase ?? word);
  if (terms.length === 0) return undefined;
  return (text) => {
    const lower = text.toLowerCase();
    return terms.every((term) => lower.includes(term));
  };
}

/** A `Name=value` line for each field at any depth, and another for an enum value's name. */
function fieldLines(name: string, value: PlainValue | undefined, labels?: FieldLabels): string {
  if (value === null || value === undefined) return "";
  if (typeof value === "string") {
    const label = labelOf(labels, name, value);
    return label ? `\n${name}=${value}\n${name}=${label}` : `\n${name}=${value}`;
  }
  let lines = "";
  if (Array.isArray(value)) for (const entry of value) lines += fieldLines(name, entry, labels);
  else for (const field in value) lines += fieldLines(field, value[field], labels);
  return lines;
}

export function textOfCase(testCase: ReportCase): string {
  const { description, reference, hash, tags } = testCase;
  const outcome =
    "bugs" in testCase
      ? [testCase.failure?.reason, testCase.failure?.cause?.sentence, ...testCase.bugs.map(bugName)]
      : [];
  return [caseName(testCase), description, reference, hash, ...tags, ...outcome].join("\n");
}

export function textOfAction(record: ActionRecord): string {
  const { row, action, id, reference, description, service, messageType, reason, tag, outcome, bugs = [] } = record;
  const words = [`row=${row}`, action, id, reference, description, service, messageType, reason, tag, outcome];
  words.push(record.diagnosis?.cause.sentence);
  const values = fieldLines("", record.parameters) + fieldLines("result", record.result);
  return [...words, ...bugs.map(bugName)].join("\n") + values;
}

export function textOfMessage(message: MessageRecord, labels: EnumLabels): string {
  const { id, name, service, from, to, rejected, raw, fields, namespace } = message;
  const words = [
    `#${id}`,
    name,
    service,
    from,
    to,
    rejected,
    isBinary(raw) ? rawLine(raw) : raw.replaceAll("\x01", "|"),
  ];
  return words.join("\n") + fieldLines("", fields, labelsOf(labels, namespace));
}

export const textOfEvent = ({ service, level, type, message }: ServiceEvent) =>
  [service, level, type, message].join("\n");
