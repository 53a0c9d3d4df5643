import { MAX_SETTING_LENGTH, type NewVariableSet, nameSchema, type StoredVariableSet } from "@tarpon/shared/contracts";
import { isSecretName } from "@tarpon/shared/services/forms";
import { variableNames } from "../variables.ts";

/** A variable as its form holds it. */
export interface VariableRow {
  key: number;
  name: string;
  value: string;
  isSecret: boolean;
  /** A secret whose value the page cannot see. An empty `value` keeps it. */
  isStored: boolean;
}

export interface RowFault {
  field: "name" | "value";
  message: string;
}

const lower = (name: string) => name.trim().toLowerCase();

export const rowsOf = (set: StoredVariableSet): VariableRow[] =>
  variableNames(set).map((name, key) => {
    const isSecret = set.secrets.includes(name);
    return { key, name, value: isSecret ? "" : (set.variables[name] ?? ""), isSecret, isStored: isSecret };
  });

export function withBlankRow(rows: readonly VariableRow[]): VariableRow[] {
  const key = rows.reduce((most, row) => Math.max(most, row.key), -1) + 1;
  return [...rows, { key, name: "", value: "", isSecret: false, isStored: false }];
}

const isBlank = ({ name, value }: VariableRow) => !name.trim() && !value.trim();

/** Whatever its box says. */
export const mustBeSecret = ({ name, isStored }: VariableRow) => isStored || isSecretName(name);

function faultOf(row: VariableRow, earlierNames: ReadonlySet<string>): RowFault | undefined {
  const ofName = nameSchema.safeParse(row.name).error?.issues[0]?.message;
  if (ofName) return { field: "name", message: `The name ${ofName}.` };
  if (earlierNames.has(lower(row.name))) return { field: "name", message: "It is there twice: names ignore case." };
  if (!row.value.trim() && !row.isStored) return { field: "value", message: "Give it a value, or remove it." };
  if (row.value.length > MAX_SETTING_LENGTH)
    return { field: "value", message: `At most ${MAX_SETTING_LENGTH} characters.` };
  return undefined;
}

/** By the row's key. */
export function judgeRows(rows: readonly VariableRow[]): Map<number, RowFault> {
  const faults = new Map<number, RowFault>();
  const names = new Set<string>();
  for (const row of rows.filter((each) => !isBlank(each))) {
    const fault = faultOf(row, names);
    if (fault) faults.set(row.key, fault);
    names.add(lower(row.name));
  }
  return faults;
}

/** The API keeps a secret that is left out, and removes one that is empty. */
export function requestOf(
  name: string,
  rows: readonly VariableRow[],
  storedSecrets: readonly string[],
): NewVariableSet {
  const present = rows.filter((row) => !isBlank(row));
  const removed = storedSecrets.filter((secret) => !present.some((row) => lower(row.name) === lower(secret)));
  const given = present.filter(({ value }) => value.trim());
  return {
    name,
    variables: Object.fromEntries([...removed.map((each) => [each, ""]), ...given.map((row) => [row.name, row.value])]),
    secrets: given.filter(({ isSecret }) => isSecret).map((row) => row.name),
  };
}
