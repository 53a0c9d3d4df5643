import type { FieldDefinition } from "../../dictionary/index.ts";
import { toText } from "../../message/index.ts";

export interface Suggestion {
  label: string;
  /** A few words beside the label. */
  detail?: string;
  description?: string;
  /** What is typed for it, where that is not the label. */
  insert?: string;
  /** Where in `insert` the caret goes, if not at its end. */
  caret?: number;
}

export interface Suggestions {
  /** The part of the cell's text that a suggestion replaces. */
  from: number;
  to: number;
  options: Suggestion[];
  /** Enter takes the first option. Never so where what is typed could be meant as it stands. */
  prefersFirst: boolean;
  /** An option is the cell's whole value, so that taking it ends the edit. */
  isWholeCell: boolean;
}

const MAX_SUGGESTIONS = 200;

/** Exact matches first, then those that start with the text, then those that hold it or have it as their detail. */
export function ranked(options: Iterable<Suggestion>, typed: string): Suggestion[] {
  const wanted = typed.toLowerCase();
  const ranks: Suggestion[][] = [[], [], [], []];
  const seen = new Set<string>();
  for (const option of options) {
    if (seen.has(option.label)) continue;
    seen.add(option.label);
    const label = option.label.toLowerCase();
    const hasDetail = option.detail?.split(" ", 1)[0] === typed;
    const tests = [
      option.label === typed,
      label === wanted || hasDetail,
      label.startsWith(wanted),
      label.includes(wanted),
    ];
    ranks[tests.indexOf(true)]?.push(option);
  }
  return ranks.flat().slice(0, MAX_SUGGESTIONS);
}

export const startsWithTyped = ([first]: Suggestion[], typed: string) =>
  first?.label.toLowerCase().startsWith(typed.toLowerCase()) ?? false;

export function fieldSuggestion({
  name,
  type,
  message,
  isCollection,
  required,
  attributes,
  description,
}: FieldDefinition): Suggestion {
  const tag = attributes.get("tag");
  const kind = message ? (isCollection ? "group" : "component") : type;
  const detail = [tag !== undefined && toText(tag), kind, required && "required"].filter(Boolean).join(" · ");
  return { label: name, detail, description };
}
