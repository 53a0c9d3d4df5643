import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
  moveCompletionSelection,
  selectedCompletionIndex,
  startCompletion,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";
import type { Suggestion } from "@tarpon/shared/matrix/assist";
import { assistantFor, type Setup } from "../assistant/client.ts";
import type { EditorStore } from "../state/store.ts";
import type { TextBinding } from "./text-binding.ts";

function completionOf({ label, detail, description, insert = label, caret = insert.length }: Suggestion): Completion {
  return {
    label,
    detail,
    info: description?.replaceAll("`", ""),
    apply(view: EditorView, _completion, from, to) {
      view.dispatch({
        changes: { from, to, insert },
        selection: { anchor: from + caret },
        userEvent: "input.complete",
      });
      if (insert.endsWith(".")) startCompletion(view);
    },
  };
}

/** Enter starts a new row, unless an option was chosen with the arrows. Tab takes the first. */
function takeWithTab(view: EditorView): boolean {
  if (selectedCompletionIndex(view.state) === null) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}

export function matrixCompletion(store: EditorStore, binding: TextBinding, setup: Setup): Extension {
  async function source({ pos, explicit, state }: CompletionContext): Promise<CompletionResult | null> {
    binding.settle();
    const { row, column, from, to } = binding.cellAt(pos);
    if (pos < from || pos > to || (from === to && !explicit)) return null;
    // With its quotes still doubled, so that offsets in the cell are offsets in the text.
    const text = state.sliceDoc(from, to);
    const found = await assistantFor(store.draft, setup)("complete", { row, column, text, caret: pos - from });
    return { from: from + found.from, to: from + found.to, options: found.options.map(completionOf), filter: false };
  }
  return [
    autocompletion({ override: [source], icons: false, selectOnOpen: false, interactionDelay: 0 }),
    keymap.of([{ key: "Tab", run: takeWithTab }]),
  ];
}
