import type { CompileContext } from "../compile.ts";
import type { CellAddress, Layout } from "../draft/index.ts";
import { fieldValues, partRows, systemValues } from "./cell-values.ts";
import { headerSuggestions } from "./column-choices.ts";
import { completeExpression } from "./expression-completion.ts";
import { memberOf, RowMeanings } from "./row-meanings.ts";
import { ranked, type Suggestion, type Suggestions, startsWithTyped } from "./suggestions.ts";

export interface CompletionRequest extends CellAddress {
  /** The cell as it is being typed. */
  text: string;
  caret: number;
}

const LIST_COLUMNS = new Set(["#dependencies", "#key_fields", "#verifications_order"]);

/** What could be typed at the caret, in any cell of a draft. */
export function complete(
  layout: Layout,
  { row, column, text, caret }: CompletionRequest,
  context: CompileContext,
): Suggestions {
  const meanings = new RowMeanings(layout, context);
  const name = row < layout.headers[0].row ? "" : (layout.headerAt(row).names[column] ?? "");
  const typed = text.trim();

  function wholeCell(candidates: Iterable<Suggestion>, mayGuess: boolean): Suggestions {
    const options = ranked(candidates, typed);
    const prefersFirst = mayGuess && typed !== "" && startsWithTyped(options, typed);
    return { from: 0, to: text.length, options, prefersFirst, isWholeCell: true };
  }

  function listItem(candidates: Suggestion[]): Suggestions {
    let from = caret;
    while (/\w/.test(text[from - 1] ?? "")) from--;
    const item = text.slice(from, caret);
    const options = text[caret - 1] === "]" ? [] : ranked(candidates, item);
    const to = caret + (/^\w*/.exec(text.slice(caret))?.[0].length ?? 0);
    return { from, to, options, prefersFirst: item !== "" && startsWithTyped(options, item), isWholeCell: false };
  }

  if (layout.namingRow(row, column) === row) {
    const isFree = ({ label }: Suggestion) => (layout.columnOf(row, label) ?? column) === column;
    // Any text can be a column's name.
    return wholeCell([...headerSuggestions(meanings, row)].filter(isFree), false);
  }
  if (!name || name.startsWith("~")) return wholeCell([], false);
  const takesAlias = name === "#service_name" && text.startsWith("%{");
  const inExpression = takesAlias ? undefined : completeExpression(meanings, row, text, caret);
  if (inExpression) return inExpression;
  if (LIST_COLUMNS.has(name)) return listItem(systemValues(meanings, row, name));
  if (name.startsWith("#")) return wholeCell(systemValues(meanings, row, name), true);
  const field = memberOf(meanings.messageOf(row), name);
  if (text.startsWith("[") && (!field || field.message)) return listItem(partRows(meanings, row));
  if (!field) return wholeCell([], false);
  const values = fieldValues(meanings, row, field);
  // Side B is not BUY, and a test may mean a value that the dictionary lacks.
  return wholeCell(
    values,
    typed.length > 1 && field.type !== "String" && !values.some(({ detail }) => detail === typed),
  );
}
