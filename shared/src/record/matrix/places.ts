import { type MemberPath, type MessageDefinition, membersOf } from "../../dictionary/index.ts";
import type { Field } from "../layout.ts";

/** Whether the field can be a plain column of the message, without a row for its component. */
export function isColumnOf(message: MessageDefinition, path: MemberPath): boolean {
  const paths = membersOf(message).get(path.at(-1)?.name ?? "");
  return path.length === 1 || (paths?.length === 1 && paths[0]?.[0] === path[0]);
}

/** For each field, what follows the row's name in a reference to it, as in `NoOrders[0].ClOrdID`. */
export function pathsIn(fields: readonly Field[], message: MessageDefinition, inFull: boolean): Map<Field, string> {
  const paths = new Map<Field, string>();
  const visit = (members: readonly Field[], holder: MessageDefinition, before: string) => {
    for (const field of members) {
      const { path, name, definition, entries = [] } = field;
      const spelt = before + (!inFull && isColumnOf(holder, path) ? name : path.map((step) => step.name).join("."));
      paths.set(field, spelt);
      for (const [index, entry] of entries.entries()) {
        visit(
          entry,
          definition?.message as MessageDefinition,
          `${spelt}${definition?.isCollection ? `[${index}]` : ""}.`,
        );
      }
    }
  };
  visit(fields, message, "");
  return paths;
}
