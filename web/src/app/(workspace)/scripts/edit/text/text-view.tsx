import { lintGutter, setDiagnostics } from "@codemirror/lint";

import { Prec } from "@codemirror/state";
import { EditorView, highlightActiveLine, highlightActiveLineGutter, keymap, lineNumbers } from "@codemirror/view";
import type { PlacedProblem } from "@tarpon/shared/matrix/assist";
import { type Draft, textOf } from "@tarpon/shared/matrix/draft";
import { use, useEffect, useMemo, useState } from "react";
import { CodeEditor } from "@/ui/code-editor.tsx";
import { CellName } from "../grid/cell-bar.tsx";
import { SetupContext, useEditorState, useStore } from "../state/context.ts";
import { matrixCompletion } from "./completion.ts";
import { MATRIX_LANGUAGE } from "./language.ts";
import { TextBinding } from "./text-binding.ts";

const FIXED = [
  // It runs the case, and must not also add a line.
  Prec.highest(keymap.of([{ key: "Mod-Enter", run: () => true }])),
  lintGutter(),
  highlightActiveLine(),
  highlightActiveLineGutter(),

  MATRIX_LANGUAGE,
  EditorView.theme({ ".cm-completionInfo": { whiteSpace: "pre-line" } }),
];

/** The lines that only go on with a cell of several. */
function continuedLines(draft: Draft): number[] {
  const lines: number[] = [];
  draft.forEach((cells, row) => {
    for (const cell of cells) {
      const text = textOf(cell);
      for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lines.push(row + lines.length + 2);
    }
  });
  return lines;
}

/** The gutter counts rows, as problems and reports do. */
function rowNumbers(continued: number[]) {
  return lineNumbers({
    formatNumber(line) {
      const passed = continued.findLastIndex((each) => each <= line);
      return continued[passed] === line ? "" : String(line - passed - 1);
    },
  });
}

/** The matrix as CSV, whichever format it is saved in. */
export default function TextView({ problems }: { problems: readonly PlacedProblem[] }) {
  const store = useStore();
  const setup = use(SetupContext);
  const draft = useEditorState(({ layout }) => layout.draft);
  const reveal = useEditorState((state) => state.reveal);
  const [binding] = useState(() => new TextBinding(store));
  // As text, so that the gutter is made again only when they differ.
  const continued = useMemo(() => JSON.stringify(continuedLines(draft)), [draft]);
  const extensions = useMemo(
    () => [
      rowNumbers(JSON.parse(continued)),
      FIXED,
      EditorView.updateListener.of(({ transactions }) => {
        if (transactions.some((each) => each.isUserEvent("select"))) binding.followCaret();
      }),
      setup && !store.readOnly ? matrixCompletion(store, binding, setup) : [],
    ],
    [store, binding, setup, continued],
  );

  useEffect(() => {
    const { view } = binding;
    if (!view) return;
    store.view = { focus: () => view.focus(), settle: binding.settle };
    view.focus();
    return binding.settle;
  }, [store, binding]);

  // biome-ignore lint/correctness/useExhaustiveDependencies: the binding reads the draft from the store
  useEffect(() => binding.showDraft(), [binding, draft]);

  useEffect(() => {
    if (!binding.isInStep) return;
    const { from, to } = binding.rangeOf(reveal);
    binding.view?.dispatch({
      selection: { anchor: to },
      effects: EditorView.scrollIntoView(from, { y: "center", xMargin: 200 }),
    });
  }, [binding, reveal]);

  useEffect(() => {
    const { view } = binding;
    // Until the next check, the editor moves the marks along with the text.
    if (!view || !binding.isInStep) return;
    const marks = problems.flatMap(({ cell, severity, message }) =>
      cell ? [{ ...binding.rangeOf(cell), severity, message }] : [],
    );
    view.dispatch(setDiagnostics(view.state, marks));
  }, [binding, problems]);

  return (
    <>
      <div className="flex h-7.25 shrink-0 border-b">
        <CellName />
        <p className="self-center truncate px-2.5 text-muted text-xs">
          A row on each line. Put a cell that holds a comma in quotes.
        </p>
      </div>
      <CodeEditor
        label="Matrix as text"
        className="flex-1"
        value={binding.firstText}
        onChange={store.readOnly ? undefined : binding.onText}
        extensions={extensions}
        onReady={(view) => Object.assign(binding, { view })}
      />
    </>
  );
}
