import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  closeCompletion,
  insertCompletionText,
  moveCompletionSelection,
  pickedCompletion,
} from "@codemirror/autocomplete";
import { insertNewline } from "@codemirror/commands";
import { StreamLanguage } from "@codemirror/language";
import { type Diagnostic, linter } from "@codemirror/lint";
import { type Extension, Prec } from "@codemirror/state";
import { EditorView, keymap, placeholder } from "@codemirror/view";
import { isColumnName, KEYWORDS, QueryError } from "@tarpon/shared/query";
import { read } from "./rules.ts";
import { type Suggestion, suggest } from "./suggestions.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** The state is the quote that an earlier line left open. */
const colouring = StreamLanguage.define<{ quote?: string }>({
  startState: () => ({}),
  token(stream, state) {
    state.quote ??= stream.eat(/['"]/) ?? undefined;
    const { quote } = state;
    if (quote) {
      if (stream.skipTo(quote) && stream.next()) state.quote = undefined;
      else stream.skipToEnd();
      return quote === "'" ? "string" : null;
    }
    if (stream.match(/^[+-]?\.?\d[\d.]*/)) return "number";
    if (!stream.match(/^[\p{L}\p{N}_]+/u)) return stream.next()?.trim() ? "punctuation" : null;
    const word = stream.current();
    if (/^(true|false)$/i.test(word)) return "atom";
    if (KEYWORDS.has(word.toUpperCase())) return "keyword";
    return isColumnName(word.toLowerCase()) ? "meta" : null;
  },
});

/** A word, or a text that is still open. A number is left alone, lest Tab turn 10 into '10.25'. */
const BEGUN = /^(?:[\p{L}_][\p{L}\p{N}_]*|'[^']*)?$/u;
const RANKS = { column: 2, keyword: 1, value: 1, field: 0 };

function completionOf({ text, detail, alias, kind }: Suggestion, position: number): Completion {
  const insert = kind === "value" ? text : `${text} ${text.endsWith("IN") && kind === "keyword" ? "(" : ""}`;
  return {
    label: alias ? `${text} ${alias}` : text,
    detail,
    boost: RANKS[kind],
    sortText: String(position).padStart(6, "0"),
    apply(view, completion, from, to) {
      // Within a value or a word, the rest of it goes too.
      const rest = view.state.sliceDoc(from, from + 1) === "'" ? /^[^'\s()]*'/ : /^[\p{L}\p{N}_]*/u;
      const end = to + (to > from ? (rest.exec(view.state.sliceDoc(to))?.[0].length ?? 0) : 0);
      const annotations = pickedCompletion.of(completion);
      view.dispatch({ ...insertCompletionText(view.state, insert, from, end), annotations });
    },
  };
}

function complete({ state, pos }: CompletionContext, vocabulary: Vocabulary) {
  const before = state.sliceDoc(0, pos);
  const found = suggest(before, vocabulary);
  // Straight after a closing quote or bracket, a word would be glued to it.
  if (!found || (found.from === pos && /['")]$/.test(before))) return null;
  if (/\d/.test(before.charAt(found.from))) return null;
  return { from: found.from, options: found.options.map(completionOf), validFor: BEGUN };
}

function faultsIn({ state }: EditorView): Diagnostic[] {
  const text = state.doc.toString();
  const fault = read(text);
  if (!(fault instanceof QueryError)) return [];
  return [{ severity: "error", from: fault.start, to: Math.min(fault.end, text.length), message: fault.reason }];
}

const look = EditorView.theme({
  ".cm-content": { padding: "5px 0" },
  ".cm-line": { padding: "0 10px" },
  "& .cm-scroller": { maxHeight: "8rem", overflow: "auto" },
  ".cm-lintRange.cm-lintRange-error": {
    backgroundImage: "none",
    textDecoration: "underline wavy var(--color-bad)",
    textDecorationSkipInk: "none",
    textUnderlineOffset: "3px",
  },
  ".cm-lintPoint.cm-lintPoint-error:after": { borderBottomColor: "var(--color-bad)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul[role=listbox]": { maxHeight: "17rem" },
  ".cm-completionDetail": { fontFamily: "var(--font-sans)" },
  ".cm-completionMatchedText": { textDecoration: "none", fontWeight: "700" },
});

/** Enter searches unless a suggestion has been picked out, and Tab takes the first one that fits what was typed. */
export function queryLanguage(vocabulary: Vocabulary, search: () => void): Extension {
  function submit(view: EditorView) {
    closeCompletion(view);
    search();
    return true;
  }
  return [
    colouring,
    look,
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-keyshortcuts": "/" }),
    placeholder("Every message. To narrow it, type a query such as msg_name = 'ExecutionReport' AND ClOrdID = 'A1'"),
    linter(faultsIn, { delay: 400, tooltipFilter: () => [] }),
    autocompletion({
      override: [(context) => complete(context, vocabulary)],
      icons: false,
      selectOnOpen: false,
      interactionDelay: 0,
      activateOnTypingDelay: 0,
      activateOnCompletion: ({ label }) => !/^('|true$|false$)|NULL$/.test(label),
    }),
    Prec.high(
      keymap.of([
        { key: "Enter", run: submit, shift: insertNewline },
        { key: "Tab", run: (view) => acceptCompletion(view) || acceptFirst(view) },
      ]),
    ),
  ];
}

function acceptFirst(view: EditorView): boolean {
  const { head } = view.state.selection.main;
  const isBegun = /[^\s(]/.test(view.state.sliceDoc(Math.max(0, head - 1), head));
  return isBegun && moveCompletionSelection(true)(view) && acceptCompletion(view);
}
