import type { ExampleRows } from "../matrix/action-declaration.ts";
import type { SettingDescription } from "../services/describe-settings.ts";

export type TopicKind = "action" | "statement" | "column" | "function" | "java" | "service" | "setting";

/** One entry of the reference, as plain data. Its texts mark code with backticks. */
export interface Topic {
  /** Such as `action/send`. */
  id: string;
  kind: TopicKind;
  name: string;
  /** Further names that find it. */
  aliases?: readonly string[];
  group?: string;
  description: string;
  /** Short lists under a title, such as the columns that an action needs. An item may lead to another topic. */
  facts?: { title: string; items: { text: string; topic?: string }[] }[];
  /** An action's own columns. */
  columns?: { name: string; description: string; required?: boolean }[];
  settings?: SettingDescription[];
  example?: ExampleRows;
  /** A function's example: a cell, and what it gives. */
  call?: { cell: string; result: string; at: string };
}

export const topicId = (kind: TopicKind | "message" | "field", name: string) => `${kind}/${name}`;

/** The header, with the system columns first, then the rows. */
export function gridOf(example: ExampleRows): string[][] {
  const columns = example.flatMap(Object.keys);
  const header = [...new Set([...columns.filter((column) => column.startsWith("#")), ...columns])];
  return [header, ...example.map((row) => header.map((column) => row[column] ?? ""))];
}
