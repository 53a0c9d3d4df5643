import type { MessageDefinition } from "../../dictionary/index.ts";
import { FUNCTIONS } from "../../expression/index.ts";
import { columnsOf, memberOf, type RowMeanings } from "./row-meanings.ts";
import { fieldSuggestion, ranked, type Suggestion, type Suggestions, startsWithTyped } from "./suggestions.ts";

/** An open `${`, `%{` or `#{`, the path so far, and the word being typed. */
const OPEN_MARKER = /([$%#])\{\s*((?:\w+(?:\[\d+\])?[.:])*)(\w*)$/;
/** No path is longer, and the pattern would be slow on a huge cell. */
const LOOK_BACK = 500;

function functions(isClosed: boolean): Suggestion[] {
  return FUNCTIONS.map(({ name, group, signatures, description, example, result }) => {
    const takesNothing = signatures.every((signature) => signature.endsWith("()"));
    return {
      label: name,
      detail: group,
      description: `${signatures.join("\n")}\n\n${description}\n\n${example} gives ${result}`,
      ...(!isClosed && { insert: `${name}()}`, caret: takesNothing ? undefined : name.length + 1 }),
    };
  });
}

function namedRows(meanings: RowMeanings, row: number, sigil: string): [name: string, row: number][] {
  const { layout } = meanings;
  const rows = sigil === "%" ? meanings.rowsAbove(row).reverse() : meanings.rowsInScope(row);
  return rows.flatMap((above) => {
    const isReadable =
      meanings.isStatic(above) === (sigil === "%") && meanings.actionOf(above)?.returns !== "checkpoint";
    const names = [
      isReadable && layout.get(above, "#reference"),
      sigil === "$" && layout.get(above, "#reference_to_filter"),
    ];
    return names.flatMap((name): [string, number][] => (name && /^\w+$/.test(name) ? [[name, above]] : []));
  });
}

function fields(meanings: RowMeanings, source: number, path: string[], closer: string): Suggestion[] {
  const step = (from: MessageDefinition | undefined, name: string) =>
    memberOf(from, name.replace(/\[\d+\]$/, ""))?.message;
  const message = path.reduce(step, meanings.messageOf(source));
  const filled = path.length ? [] : meanings.filledFields(source);
  if (!message) return filled.map((label) => ({ label, insert: label + closer }));
  const all = columnsOf(message).toSorted((a, b) => Number(filled.includes(b.name)) - Number(filled.includes(a.name)));
  return all.map((field) => {
    const next = field.message ? (field.isCollection ? "[0]." : ".") : closer;
    return { ...fieldSuggestion({ ...field, required: false }), insert: field.name + next };
  });
}

/** Undefined when the caret is not at a name inside a marker. */
export function completeExpression(
  meanings: RowMeanings,
  row: number,
  text: string,
  caret: number,
): Suggestions | undefined {
  const [, sigil, route = "", typed = ""] = OPEN_MARKER.exec(text.slice(Math.max(0, caret - LOOK_BACK), caret)) ?? [];
  if (!sigil) return undefined;
  const to = caret + (/^\w*/.exec(text.slice(caret))?.[0].length ?? 0);
  const isClosed = /^[.:[(}]/.test(text.slice(to));
  const closer = isClosed ? "" : "}";
  const [name, ...path] = route.split(/[.:]/).filter(Boolean);

  function candidates(marker: string): Suggestion[] {
    if (marker === "#") return functions(isClosed);
    const named = namedRows(meanings, row, marker);
    if (name) {
      const source = named.find(([each]) => each === name)?.[1];
      return source === undefined ? [] : fields(meanings, source, path, closer);
    }
    return named.map(([label, source]) => {
      const hasFields = meanings.messageOf(source) || meanings.filledFields(source).length;
      return { label, ...meanings.describe(source), insert: label + (hasFields && !isClosed ? "." : closer) };
    });
  }
  const options = ranked(candidates(sigil), typed);
  return { from: caret - typed.length, to, options, prefersFirst: startsWithTyped(options, typed), isWholeCell: false };
}
