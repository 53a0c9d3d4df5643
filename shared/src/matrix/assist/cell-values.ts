import type { FieldDefinition } from "../../dictionary/index.ts";
import { toText } from "../../message/index.ts";
import { allActions, isOfferedBy } from "../actions/catalog.ts";
import { STATIC_TYPES } from "../cells/statics.ts";
import { BLOCK_TYPES, type BlockType } from "../structure.ts";
import type { RowMeanings } from "./row-meanings.ts";
import type { Suggestion } from "./suggestions.ts";

const described = (descriptions: Record<string, string>): Suggestion[] =>
  Object.entries(descriptions).map(([label, description]) => ({ label, description }));

const BLOCKS: Record<BlockType, string> = {
  "Test case": "A test, with a verdict of its own.",
  "Global Block": "Rows that run at the top of every test case, and share its references.",
  "First Block": "Rows that run once, before the first case.",
  "Last Block": "Rows that run once, after the last case.",
  "Before Test Case Block": "Rows that run before every test case, with references of their own.",
  "After Test Case Block": "Rows that run after every test case, with references of their own.",
  Block: "Rows that run where an `Include block` row names this block's `#reference`.",
};

const STATEMENTS = described({
  if: "Runs the rows below if `#condition` is true.",
  elif: "Another branch, with a `#condition` of its own.",
  else: "The branch for when no condition is true.",
  endif: "Closes an `if`.",
  repeat: "Runs the rows up to `next` as many times as `#messages_count` says.",
  next: "Closes a `repeat`.",
  "Include block": "Runs the block that `#template` names. This row's fields are its parameters.",
  SetStatic: "Sets `%{reference}` to `#static_value`, of type `#static_type`, for this case and later ones.",
  DefineServiceName: "Makes `#reference`, written `%{alias}`, stand for `#service_name` in the rows below.",
  DefineHeader: "Renames the field columns, for the rows below, to this row's cells.",
});

function actions(meanings: RowMeanings, row: number): Suggestion[] {
  const type = meanings.serviceOf(row)?.type;
  const { plugins } = meanings.context;
  const offered = allActions(plugins).filter((action) => !type || isOfferedBy(action, type, plugins));
  const block = meanings.layout.blockAt(row);
  const ends = block && block.first < row ? ["end", "start"] : ["start", "end"];
  return [
    // Short names first, so that "se" gives send before sendDirty.
    ...offered
      .map(({ name, description }) => ({ label: name, description }))
      .sort((a, b) => a.label.length - b.label.length),
    ...BLOCK_TYPES.flatMap((type) =>
      ends.map((end) => ({ label: `${type} ${end}`.toLowerCase(), detail: "block", description: BLOCKS[type] })),
    ),
    ...STATEMENTS.map((statement) => ({ ...statement, detail: "statement" })),
  ];
}

function references(meanings: RowMeanings, rows: number[], accepts: (row: number) => boolean): Suggestion[] {
  return rows.flatMap((row) => {
    const label = meanings.layout.get(row, "#reference");
    return label && accepts(row) ? [{ label, ...meanings.describe(row) }] : [];
  });
}

function messageTypes(meanings: RowMeanings, row: number): Suggestion[] {
  const own = meanings.dictionaryOf(row);
  const all = (own ? [own] : meanings.usualDictionaries()).flatMap(({ messages }) => [...messages.values()]);
  const options = all.map(({ name, attributes, description }) => {
    const type = attributes.get("MessageType");
    return { label: name, detail: type === undefined ? undefined : toText(type), description };
  });
  const whole = options.filter(({ detail }) => detail);
  return whole.length && meanings.kindOf(row) !== "part" ? whole : options;
}

const FLAGS =
  /^#(?:comment|continue_on_failed|add_to_report|check_groups_order|reorder_groups|fail_on_(?:unexpected|refused)_message|is_static)$/;

/** What a `#` column can hold. */
export function systemValues(meanings: RowMeanings, row: number, column: string): Suggestion[] {
  const { layout, context } = meanings;
  const earlier = (accepts: (row: number) => boolean) => references(meanings, meanings.rowsInScope(row), accepts);
  switch (column) {
    case "#action":
      return actions(meanings, row);
    case "#service_name":
      return [
        ...context.services.map(({ name, type, settings }) => ({
          label: name,
          detail: type,
          description: settings.comment,
        })),
        ...references(meanings, meanings.rowsAbove(row), (above) => meanings.kindOf(above) === "alias"),
      ];
    case "#dictionary":
      return context.dictionaries.names().map((label) => ({ label }));
    case "#message_type":
      return messageTypes(meanings, row);
    case "#check_point":
      return earlier((above) => meanings.actionOf(above)?.returns === "checkpoint");
    case "#template":
      if (meanings.kindOf(row) !== "include") return earlier((above) => meanings.messageOf(above) !== undefined);
      return references(
        meanings,
        layout.blocks.flatMap(({ type, first }) => (type === "Block" ? [first] : [])),
        () => true,
      );
    case "#dependencies":
      return earlier((above) => meanings.kindOf(above) === "action");
    case "#key_fields":
    case "#verifications_order":
      return meanings.filledFields(row).map((label) => ({ label }));
    case "#static_type":
      return [...STATIC_TYPES.keys()].map((label) => ({ label }));
    case "#execute":
      return described({ y: "Runs.", n: "Is turned off.", o: "Is optional: a run can skip it." });
    case "#fail_unexpected":
      return described({
        N: "Unlisted fields pass.",
        Y: "Unlisted plain fields fail.",
        A: "Unlisted groups and surplus entries fail too.",
      });
    default:
      return FLAGS.test(column) ? described({ y: "Yes.", n: "No." }) : [];
  }
}

export const partRows = (meanings: RowMeanings, row: number) =>
  references(meanings, meanings.rowsInScope(row), (above) => meanings.kindOf(above) === "part");

export function fieldValues(meanings: RowMeanings, row: number, field: FieldDefinition): Suggestion[] {
  const isFilter = meanings.actionOf(row)?.kind === "filter";
  return [
    ...[...field.values].map(([label, value]) => ({ label, detail: toText(value) })),
    ...(field.type === "Boolean" && !field.values.size ? [{ label: "Y" }, { label: "N" }] : []),
    ...(field.message ? partRows(meanings, row).map((part) => ({ ...part, label: `[${part.label}]` })) : []),
    ...(isFilter
      ? [
          { label: "*", detail: "is present" },
          { label: "#", detail: "is absent" },
        ]
      : []),
  ];
}
