import { type MemberPath, type MessageDefinition, membersOf } from "../../dictionary/index.ts";
import type { Field } from "../layout.ts";

/** Whether the field can be a plain column of the message, without a row for its component. */
export function isColumnOf(message: MessageDefinition, path: MemberPath): boolean {
  const paths = membersOf(message).get(path.at(-1)?.name ?? "");
  return path.length === 1 || (paths?.length === 1 && paths[0]?.[0] === path[0]);
}

/** What follows the row's name in a reference to the field, as in `NoOrders[0].ClOrdID`. */
export function pathTo(
  wanted: Field,
  fields: readonly Field[],
  message: MessageDefinition,
  inFull: boolean,
): string | undefined {
  const spell = ({ path, name }: Field) =>
    !inFull && isColumnOf(message, path) ? name : path.map((step) => step.name).join(".");
  if (fields.includes(wanted)) return spell(wanted);
  for (const group of fields) {
    for (const [index, entry] of group.entries?.entries() ?? []) {
      const inner = pathTo(wanted, entry, group.definition?.message as MessageDefinition, inFull);
      if (inner) return `${spell(group)}${group.definition?.isCollection ? `[${index}]` : ""}.${inner}`;
    }
  }
  return undefined;
}
