import { describePath, type FieldDefinition, type MessageDefinition, membersOf } from "../../dictionary/index.ts";
import type { Reference } from "../../expression/index.ts";
import { didYouMean } from "../../problems/index.ts";
import type { Site } from "../context.ts";
import { type Shape, UNKNOWN } from "../symbols.ts";

/** Where a reference's path has got to. */
type Position = Shape | { is: "list" | "scalar"; field: FieldDefinition };

/** Why no earlier row answers to a name. */
export function whyUnknown(site: Site, name: string, sigil: "$" | "%" = "$"): string {
  const { symbols, diagnostics } = site.context;
  if (diagnostics.isFull) return `There is no earlier row named "${name}".`;
  if (sigil === "$" && symbols.statics.has(name)) return `"${name}" is static: read it as %{${name}}.`;
  if (sigil === "%" && symbols.find(name))
    return `"${name}" is not static: read it as \${${name}}, or set #is_static on its row.`;
  const row = symbols.rowNamed(name);
  if (row === site.row) return `A row cannot read its own result, "${name}".`;
  if (row && row.position > site.row.position) return `"${name}" is set later, on row ${row.number}.`;
  const known = sigil === "%" ? symbols.statics.keys() : symbols.names();
  return `There is no earlier ${sigil === "%" ? "static" : "row"} named "${name}".${didYouMean(name, known)}`;
}

export function whyNotAMember(definition: MessageDefinition, name: string, guess: boolean): string {
  const members = membersOf(definition);
  const paths = members.get(name);
  if (paths)
    return `${definition.name} has "${name}" in several places (${paths.map(describePath).join(", ")}): name the component.`;
  return `${definition.name} has no field "${name}".${guess ? didYouMean(name, members.keys()) : ""}`;
}

function positionOf(field: FieldDefinition, isEntry = false): Position {
  if (field.isCollection && !isEntry) return { is: "list", field };
  return field.message ? { is: "message", definition: field.message } : { is: "scalar", field };
}

function step(site: Site, { text, name }: Reference, from: Position, key: string | number): Position | undefined {
  const fault = (message: string) => site.error(`${text}: ${message}`);
  if (from.is === "unknown") return from;
  if (from.is === "list") {
    return typeof key === "number"
      ? positionOf(from.field, true)
      : fault(`${from.field.name} is a list, so it needs an index, as in ${from.field.name}[0].${key}.`);
  }
  if (typeof key === "number") return fault(`only a list takes an index such as [${key}].`);
  switch (from.is) {
    case "message": {
      const paths = membersOf(from.definition).get(key);
      const field = paths?.length === 1 ? paths[0]?.at(-1) : undefined;
      return field ? positionOf(field) : fault(whyNotAMember(from.definition, key, !site.context.diagnostics.isFull));
    }
    case "map":
      if (from.fields && !from.fields.has(key)) {
        site.warning(`${text}: "${name}" does not set "${key}", so this reads as null.${didYouMean(key, from.fields)}`);
      }
      return UNKNOWN;
    case "results": {
      const shape = from.rows.get(key);
      if (shape?.is === "part" && shape.part.plan) shape.part.plan.isReadByOthers = true;
      if (shape) return shape.is === "part" ? shape.part.shape : shape;
      site.warning(`${text}: the included block has no row named "${key}".${didYouMean(key, from.rows.keys())}`);
      return UNKNOWN;
    }
    case "scalar":
      return fault(`${from.field.name} is a plain value, and has no field "${key}".`);
    default:
      return fault(`"${name}" is a plain value, and has no field "${key}".`);
  }
}

/** Reports what is wrong with a reference. Returns the message type that it leads to, where that is known. */
export function checkReference(site: Site, reference: Reference): MessageDefinition | undefined {
  const { symbols } = site.context;
  const { name, sigil } = reference;
  let position: Position | undefined =
    sigil === "%" ? symbols.readStatic(name, site.row, site.column) : symbols.find(name);
  if (!position) return site.error(whyUnknown(site, name, sigil));
  if (position.is === "nothing")
    return site.error(`${reference.text}: the action on the row "${name}" returns nothing.`);
  if (position.is === "part") {
    if (position.part.state !== "compiled") {
      return site.error(
        `${reference.text}: the part row "${name}" is only built where a row uses it, as in [${name}], and none has yet.`,
      );
    }
    if (position.part.plan) position.part.plan.isReadByOthers = true;
    position = position.part.shape;
  }
  for (const key of reference.path) {
    position = step(site, reference, position, key);
    if (!position) return undefined;
  }
  return position.is === "message" ? position.definition : undefined;
}
