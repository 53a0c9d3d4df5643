import type { StoredVariableSet } from "@tarpon/shared/contracts";

export type Variable = { state: "missing" } | { state: "secret" } | { state: "plain"; value: string };

export const variableNames = ({ variables, secrets }: StoredVariableSet) =>
  [...Object.keys(variables), ...secrets].sort((a, b) => a.localeCompare(b));

/** Names ignore case. */
export function findVariable(set: StoredVariableSet | undefined, name: string): Variable {
  const isIt = (known: string) => known.toLowerCase() === name.trim().toLowerCase();
  if (set?.secrets.some(isIt)) return { state: "secret" };
  const found = Object.entries(set?.variables ?? {}).find(([known]) => isIt(known));
  return found ? { state: "plain", value: found[1] } : { state: "missing" };
}
