import { useMemo } from "react";
import { z } from "zod";
import { setPreference, usePreference } from "@/shell/preference.ts";

export const MAX_FIELD_COLUMNS = 12;

/** In the order shown. Field columns come before `content`. */
export const STANDARD_COLUMNS = [
  "msg_timestamp",
  "environment",
  "msg_service",
  "msg_direction",
  "from_service",
  "to_service",
  "msg_namespace",
  "msg_name",
  "is_admin",
  "content",
  "human_msg",
  "raw_msg",
] as const;
export type StandardColumn = (typeof STANDARD_COLUMNS)[number];

const choiceSchema = z
  .object({ standard: z.array(z.enum(STANDARD_COLUMNS)), fields: z.array(z.array(z.string())).max(MAX_FIELD_COLUMNS) })
  .refine(({ standard, fields }) => standard.length + fields.length > 0);
export type ColumnChoice = z.output<typeof choiceSchema>;

export const DEFAULT_COLUMNS: ColumnChoice = {
  standard: ["msg_timestamp", "from_service", "to_service", "msg_name", "content"],
  fields: [],
};

const KEY = "message-columns";

export const chooseColumns = (choice: ColumnChoice) => setPreference(KEY, JSON.stringify(choice));

export function useColumnChoice(): ColumnChoice {
  const stored = usePreference(KEY);
  return useMemo(() => {
    try {
      return choiceSchema.parse(JSON.parse(stored ?? ""));
    } catch {
      return DEFAULT_COLUMNS;
    }
  }, [stored]);
}

const samePath = (one: string[], other: string[]) => one.join(".") === other.join(".");

export const hasField = ({ fields }: ColumnChoice, path: string[]) => fields.some((each) => samePath(each, path));

export function toggleField(choice: ColumnChoice, path: string[]): void {
  const others = choice.fields.filter((each) => !samePath(each, path));
  if (hasField(choice, path)) chooseColumns({ ...choice, fields: others });
  else if (others.length < MAX_FIELD_COLUMNS) chooseColumns({ ...choice, fields: [...others, path] });
}
