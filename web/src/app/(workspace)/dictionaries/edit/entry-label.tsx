import { attributeOf, type Draft, type DraftEntry, messageOf, parentOf } from "@tarpon/shared/dictionary/editing";
import { Braces, Brackets, Mail, Tag } from "lucide-react";

/** A message's MsgType, or a field's tag. */
export const codeOf = (draft: Draft, entry: DraftEntry) =>
  (!parentOf(draft, entry.key) && attributeOf(draft, entry, "MessageType")) || attributeOf(draft, entry, "tag");

function iconOf(draft: Draft, entry: DraftEntry) {
  if (!messageOf(draft, entry)) return Tag;
  const entity = attributeOf(draft, entry, "entity_type") ?? "Message";
  if (entity === "Group" || entry.isCollection) return Brackets;
  return entity === "Message" && !parentOf(draft, entry.key) ? Mail : Braces;
}

/** The name, after an icon that tells a field, a message, a component and a group apart. */
export function EntryLabel({ draft, entry }: { draft: Draft; entry: DraftEntry }) {
  const Icon = iconOf(draft, entry);
  return (
    <>
      <Icon className="size-3.5 shrink-0 text-muted" />
      <span className="truncate" title={entry.name}>
        {entry.name || <i className="text-muted">No name</i>}
      </span>
    </>
  );
}
