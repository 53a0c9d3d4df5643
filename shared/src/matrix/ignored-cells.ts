import type { ActionDeclaration } from "./action-declaration.ts";
import { parsePrecisions } from "./cells/row-rules.ts";
import type { SystemColumn } from "./columns.ts";
import type { Diagnostics } from "./diagnostics.ts";
import type { Row } from "./rows.ts";

// Cells that read as checks but that their row does not use. Sailfish ignores them, so they only warn. Those that
// testers fill down whole columns with, such as #timeout, are left alone.

/** What a row is: an action, a part row, an include, or a block's opening row. */
export type RowUse = ActionDeclaration | "part" | "include" | "test case" | "block";

const isFilter = (use: RowUse) => typeof use !== "string" && use.kind === "filter";
const isSend = (use: RowUse) => typeof use !== "string" && (use.kind === "send" || use.kind === "dirty");
const isNamed = (use: RowUse, ...names: string[]) => typeof use !== "string" && names.includes(use.name);
const verifies = (use: RowUse) => typeof use !== "string" && use.verifies === true;
const describesFields = (use: RowUse) => use === "part" || isFilter(use) || isSend(use);
const searchesStore = (use: RowUse) => isNamed(use, "retrieve", "countStored");

interface Scope {
  isUsedBy(use: RowUse): boolean;
  belongs: string;
}

const PRECISION_SCOPE = { isUsedBy: (use: RowUse) => !verifies(use), belongs: "receive and count" };
const STORE_SCOPE = { isUsedBy: searchesStore, belongs: "retrieve and countStored" };

const ON_A_TEST_CASE: Scope = { isUsedBy: (use) => use === "test case", belongs: "a test case's opening row" };

const SCOPES = new Map<string, Scope>([
  ["#fail_unexpected", { isUsedBy: describesFields, belongs: "a row that looks for a message, or its part rows" }],
  ["#check_groups_order", { isUsedBy: (use) => typeof use !== "string", belongs: "the action's own row" }],
  ["#fail_on_unexpected_message", ON_A_TEST_CASE],
  ["#fail_on_refused_message", ON_A_TEST_CASE],
  ["#message_type", { isUsedBy: (use) => !isNamed(use, "WaitMessage", "WaitFixMessage"), belongs: "receive" }],
  ["#check_point", { isUsedBy: (use) => !searchesStore(use), belongs: "receive and count" }],
  ["#double_precision", PRECISION_SCOPE],
  ["#system_precision", PRECISION_SCOPE],
  ["#condition", { isUsedBy: () => false, belongs: "if and elif" }],
  ["#from_timestamp", STORE_SCOPE],
  ["#to_timestamp", STORE_SCOPE],
  [
    "#messages_count",
    {
      isUsedBy: (use) =>
        typeof use !== "string" && (isSend(use) || verifies(use) || use.requires?.includes("#messages_count") === true),
      belongs: "count and repeat",
    },
  ],
]);

const FLAGS = new Set([
  "#check_groups_order",
  "#reorder_groups",
  "#fail_on_unexpected_message",
  "#fail_on_refused_message",
  "#is_static",
]);
const CLIENT_CHECKS = /^(?:is(?:C|Disc)onnected|connect|disconnect|reconnect)Service$/;

/** For one of a row's `#` cells. */
export function whyIgnored(column: string, text: string, use: RowUse): string | undefined {
  if (text === "n" || text === "N") return undefined;
  const scope = SCOPES.get(column);
  if (scope && !scope.isUsedBy(use)) return `${column} has no effect on this row: it is for ${scope.belongs}.`;
  return FLAGS.has(column) && text !== "y" && text !== "Y" ? `"${text}" counts as N here. Write Y or N.` : undefined;
}

/** A precision applies to the fields that its row, or the row's parts, set. */
export function checkPrecisions(row: Row, column: SystemColumn, diagnostics: Diagnostics): void {
  const text = row.get(column);
  const byField = parsePrecisions(text);
  if (!byField) diagnostics.warning(row, column, `"${text}" is not of the form Price=0.01;Qty=1, so it is ignored.`);
  let hasParts = false;
  row.forEachField((_, cell) => {
    hasParts ||= cell[0] === "[";
  });
  for (const field of byField?.keys() ?? []) {
    if (!hasParts && !row.cell(field)) diagnostics.warning(row, column, `This row does not check "${field}".`);
  }
}

export function checkActionUse(
  row: Row,
  action: ActionDeclaration,
  isOnServer: boolean,
  diagnostics: Diagnostics,
): void {
  if (isOnServer && CLIENT_CHECKS.test(action.name)) {
    diagnostics.warning(row, "#action", `${action.name} does nothing to a server, and always passes.`);
  }
  if (action.name !== "CheckMessage" && !(action.kind === "none" && action.requires?.includes("#messages_count")))
    return;
  let first: string | undefined;
  row.forEachField((name) => {
    first ??= name;
  });
  if (action.kind === "none" && first) diagnostics.warning(row, first, `${action.name} ignores fields. Use count.`);
  if (action.kind !== "none" && !first) diagnostics.warning(row, "#action", "CheckMessage has no cell to check.");
}
