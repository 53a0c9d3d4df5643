import { highlightSelectionMatches, search, searchKeymap } from "@codemirror/search";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { CodeEditor } from "@/ui/code-editor.tsx";

const READING = [
  lineNumbers(),
  highlightSpecialChars(),
  highlightSelectionMatches(),
  // Only the lines in view are in the page, so the browser's own search would miss the rest.
  search({ top: true }),
  keymap.of(searchKeymap),
  EditorView.lineWrapping,
];

export default function FileText({ name, text }: { name: string; text: string }) {
  return (
    <CodeEditor
      label={`Text of ${name}`}
      value={text}
      extensions={READING}
      onReady={(view) => view.focus()}
      className="flex-1"
    />
  );
}
