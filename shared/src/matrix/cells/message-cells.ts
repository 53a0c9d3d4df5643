import { type Dictionary, type FieldDefinition, type MessageDefinition, membersOf } from "../../dictionary/index.ts";
import { ExpressionError, hasMarker } from "../../expression/index.ts";
import { Message, type Value } from "../../message/index.ts";
import { didYouMean, messageOf } from "../../problems/index.ts";
import type { ServiceTypeDeclaration } from "../../services/declaration.ts";
import type { ActionDeclaration } from "../action-declaration.ts";
import { type CaseContext, Site } from "../context.ts";
import { MAX_PART_DEPTH } from "../limits.ts";
import { type Cell, CellError } from "../program.ts";
import type { Row } from "../rows.ts";
import type { Part, Shape } from "../symbols.ts";
import { bracketItems, isBracketed } from "./brackets.ts";
import { computedCell, isJava, javaCell } from "./computed.ts";
import { findDictionary, findMessageType } from "./dictionaries.ts";
import { isExact, plainLiteral } from "./literals.ts";
import { asEntry, MessagePlan } from "./message-plan.ts";
import { checkReference, whyNotAMember } from "./references.ts";
import { rulesOf } from "./row-rules.ts";
import { conditionOf, dirtyCell, filterCell, listOf, mapCell, sendCell, verbatimCell } from "./value-cells.ts";

// A row's field cells, and the part rows that they pull in.

/** How a row is read. A part row is read as the row that first uses it is. */
export interface Reading {
  kind: "send" | "dirty" | "filter" | "map";
  dictionary?: Dictionary;
  /** Absent for a map. */
  definition?: MessageDefinition;
  /** `Regexp[...]` is a filter on this map row. */
  patterns?: boolean;
  /** The action's own, on a map row. */
  columns?: ActionDeclaration["columns"];
  /** Absent when the row's service is only known at run time. */
  serviceType?: ServiceTypeDeclaration;
}

export interface CompiledFields {
  build: Cell<Message>;
  shape: Shape;
  plan: MessagePlan;
}

const DIRTY_CONTROLS = /^(?:\d+|Dirty\w+|FieldOrder|GroupCounters|GroupDelimiter|DuplicateTag|DoubleTag)$/;
const CROSSES_THE_WIRE = /^(?:send|sendDirty|receive|retrieve)$/i;
const BARE_PATH = /^[A-Za-z]\w*(?:[.:]\w+|\[\d+\])*$/;

export function compileFields(context: CaseContext, row: Row, reading: Reading): CompiledFields {
  const { kind, definition } = reading;
  const plan = new MessagePlan(row.number, definition, kind === "filter" ? rulesOf(row) : undefined);
  if (row.action && row.get("#reference_to_filter")) plan.isReadByOthers = true;
  const members = definition && membersOf(definition);
  const listed = definition ? undefined : new Set<string>();
  row.forEachField((name, text) => {
    const site = new Site(context, row, name);
    const paths = members?.get(name);
    const path = paths?.length === 1 ? paths[0] : undefined;
    const field = path?.at(-1);
    listed?.add(name);
    if (path && field) plan.addMember(path, fieldCell(site, text, field, reading), kind === "filter" ? text : "");
    else if (kind === "dirty") plan.add(name, foreignCell(site, text, reading));
    else if (!definition) plan.add(name, untypedCell(site, text, reading), text);
    else site.error(whyNotAMember(definition, name, !context.diagnostics.isFull));
  });
  const hasTemplate = kind !== "map" && row.get("#template") !== "";
  if (hasTemplate && kind === "filter") {
    context.diagnostics.warning(row, "#template", "A filter ignores #template, so none of its fields are checked.");
  }
  const template = hasTemplate && kind !== "filter" ? templateOf(context, row, reading) : undefined;
  return {
    plan,
    build: template ? (variables) => plan.build(variables, template(variables)) : (variables) => plan.build(variables),
    shape: definition
      ? kind === "dirty"
        ? dirtyShape(definition, row)
        : { is: "message", definition }
      : { is: "map", fields: listed },
  };
}

/** A dirty message may hold fields that its type lacks, and later rows may read them. */
function dirtyShape(definition: MessageDefinition, row: Row): Shape {
  let isForeign = false;
  row.forEachField((name) => {
    isForeign ||= !membersOf(definition).has(name);
  });
  return isForeign ? { is: "map" } : { is: "message", definition };
}

function fieldCell(site: Site, text: string, field: FieldDefinition, reading: Reading): Cell {
  if (field.message) return subMessageCell(site, text, field, { ...reading, definition: field.message });
  if (reading.kind === "dirty") return dirtyCell(site, text, field);
  const exact = isExact(field, reading.serviceType);
  if (reading.kind === "filter") return filterCell(site, text, field, exact);
  const misfit = whyUnsendable(text, field, reading);
  return misfit ? site.invalid(misfit) : sendCell(site, text, field, exact);
}

/** Only a plain literal can be judged before the run. */
function whyUnsendable(text: string, field: FieldDefinition, { serviceType }: Reading): string | undefined {
  const checkValue = serviceType?.checkValue;
  if (!checkValue || field.isCollection || field.isServiceName || hasMarker(text) || isJava(text)) return undefined;
  const value = field.values.get(text) ?? plainLiteral(text, field, isExact(field, serviceType));
  return value === undefined ? undefined : checkValue(field, value);
}

/** A `sendDirty` column that the message type lacks. */
function foreignCell(site: Site, text: string, { dictionary, definition }: Reading): Cell {
  const { column, context } = site;
  const field = dictionary?.fields.get(column);
  if (!field && !DIRTY_CONTROLS.test(column) && !dictionary?.messages.has(column) && definition) {
    site.warning(
      `"${column}" is neither a field of the dictionary nor a tag number.${didYouMean(column, membersOf(definition).keys())}`,
    );
  }
  const items = isBracketed(text) && column !== "FieldOrder" ? bracketItems(text) : [];
  if (!items.length || !items.every((item) => context.symbols.find(item))) return dirtyCell(site, text, field);
  return listOf(items.map((item) => entryCell(site, item, { kind: "dirty", dictionary })));
}

function untypedCell(site: Site, text: string, reading: Reading): Cell {
  if (reading.columns?.[site.column]?.verbatim) return verbatimCell(site, text);
  if (isBracketed(text)) return listOf(bracketItems(text).map((item) => entryCell(site, item, reading)));
  const part = text.startsWith("${") ? partNamed(site, text) : undefined;
  return part ? partCell(site, part, reading) : mapCell(site, text, reading.patterns === true);
}

function subMessageCell(site: Site, text: string, field: FieldDefinition, reading: Reading): Cell {
  const isFilter = reading.kind === "filter";
  if (!isBracketed(text) && !/^[$%]\{[^}]*\}$/.test(text)) {
    const condition = isFilter ? conditionOf(site, text) : undefined;
    if (condition) return condition;
    if (reading.kind === "dirty") return dirtyCell(site, text, undefined);
    if (isFilter && text.startsWith("#{")) return computedCell(site, text);
    return site.invalid(
      `${field.name} takes the references of other rows, in brackets, as in [${BARE_PATH.test(text) ? text : "row1"}].`,
    );
  }
  const items = isBracketed(text) ? bracketItems(text) : [text];
  if (!field.isCollection && items.length !== 1)
    return site.invalid(`${field.name} takes one sub-message, not ${items.length}.`);
  const cells = items.map((item) => entryCell(site, item, reading));
  const definition = field.message as MessageDefinition;
  return (variables) => {
    const values = cells.flatMap((cell) => cell(variables));
    const entries = values.map((value) => asEntry(value, definition, isFilter));
    // A filter such as `*`, passed in as a block's parameter, stands for the whole field.
    if (!isBracketed(text) && entries.length === 1 && !(entries[0] instanceof Message)) return entries[0] as Value;
    if (field.isCollection) return entries;
    if (entries.length !== 1) throw new Error(`${field.name} takes one sub-message, not ${entries.length}.`);
    return entries[0] as Value;
  };
}

function partNamed(site: Site, item: string): Part | undefined {
  const shape = site.context.symbols.find(
    item.startsWith("${") && item.endsWith("}") ? item.slice(2, -1).trim() : item,
  );
  return shape?.is === "part" ? shape.part : undefined;
}

/** One item between brackets: a part row, an earlier row's result, a path into one, or an expression. */
function entryCell(site: Site, item: string, reading: Reading): Cell {
  const part = partNamed(site, item);
  if (part) return partCell(site, part, reading);
  if (isJava(item)) return javaCell(site, item);
  const isWord = BARE_PATH.test(item) && !/^(?:true|false|null)$/.test(item);
  const source = isWord ? `\${${item}}` : item;
  if (reading.definition && !hasMarker(source)) return site.invalid(`"${item}" is not the reference of a row.`);
  const parsed = site.context.expressions.parse(source, {});
  const [reference] = parsed instanceof ExpressionError ? [] : parsed.references;
  if (reading.definition && reference?.text === source) {
    checkType(site, item, checkReference(site, reference), reading.definition, reference.path.length > 0);
    const shape =
      reference.sigil === "$" && !reference.path.length ? site.context.symbols.find(reference.name) : undefined;
    if (shape?.is === "map" && shape.fields && reading.kind !== "dirty")
      site.error(`"${item}" is a map, where a ${reading.definition.name} is needed.`);
  }
  return computedCell(site, source);
}

function checkType(
  site: Site,
  item: string,
  found: MessageDefinition | undefined,
  needed: MessageDefinition,
  lenient = false,
): void {
  if (!found || (found.name === needed.name && found.namespace === needed.namespace)) return;
  const spell = ({ name, namespace }: MessageDefinition) =>
    found.namespace === needed.namespace ? name : `${name} of ${namespace}`;
  const message = `"${item}" is a ${spell(found)}, where a ${spell(needed)} is needed.`;
  if (lenient) site.warning(message);
  else site.error(message);
}

function templateOf(context: CaseContext, row: Row, reading: Reading): Cell<Message> {
  const name = row.get("#template");
  const site = new Site(context, row, "#template");
  const part = partNamed(site, name);
  if (part && part.row.position > row.position && part.state === "unused") {
    return site.invalid(`The template "${name}" is set later, on row ${part.row.number}.`);
  }
  if (reading.kind === "dirty" && CROSSES_THE_WIRE.test(context.symbols.rowNamed(name)?.action ?? "")) {
    site.warning(
      `"${name}" brings the header and trailer that it had on the wire: its number, length and checksum too.`,
    );
  }
  const cell = entryCell(site, name, reading);
  return (variables) => {
    try {
      const value = cell(variables);
      return (reading.definition ? asEntry(value, reading.definition, false) : value) as Message;
    } catch (error) {
      throw new CellError("#template", messageOf(error));
    }
  };
}

/** The type that a part row gives itself, if it gives one. */
function declaredType(context: CaseContext, row: Row, reading: Reading): MessageDefinition | undefined {
  const uri = row.get("#dictionary");
  const dictionary = uri ? findDictionary(context, uri) : reading.dictionary;
  const name = row.get("#message_type") || (dictionary === reading.dictionary ? "" : reading.definition?.name);
  if (!dictionary || !name || reading.kind === "map") return undefined;
  // An embedded message is absent from the dictionary's own list.
  if (dictionary === reading.dictionary && name === reading.definition?.name) return reading.definition;
  return row.get("#message_type") ? findMessageType(context, row, dictionary) : dictionary.messages.get(name);
}

/** The first user builds the part each time that it runs; later ones take what was built, computed cells and all. */
function partCell(site: Site, part: Part, reading: Reading): Cell {
  const { context } = site;
  const { row } = part;
  const name = row.reference || row.get("#reference_to_filter");
  if (part.state === "compiling") return site.invalid(`The part row "${name}" contains itself.`);
  const isFirst = part.state === "unused";
  if (isFirst) {
    if (context.partDepth >= MAX_PART_DEPTH) return site.invalid(`Part rows may nest ${MAX_PART_DEPTH} deep at most.`);
    part.state = "compiling";
    context.partDepth++;
    const definition = declaredType(context, row, reading) ?? reading.definition;
    const { build, shape, plan } = compileFields(context, row, { ...reading, definition });
    context.partDepth--;
    Object.assign(part, { state: "compiled", shape, build, plan });
  } else if (part.plan && reading.kind !== "filter") part.plan.isReadByOthers = true;
  if (reading.definition && part.shape.is === "message")
    checkType(site, name, part.shape.definition, reading.definition, reading.kind === "dirty");

  const names = [row.reference, row.get("#reference_to_filter")].filter(Boolean);
  return (variables) => {
    const built = isFirst ? undefined : variables.parts.get(part);
    if (built) return built;
    try {
      const message = (part.build as Cell<Message>)(variables);
      variables.parts.set(part, message);
      for (const each of names) variables.set(each, message);
      return message;
    } catch (error) {
      const column = error instanceof CellError ? `, column ${error.column}` : "";
      throw new Error(`Row ${row.number} (${name})${column}: ${messageOf(error)}`);
    }
  };
}
