import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { Annotation, Compartment, EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import clsx from "clsx";
import { useEffect, useEffectEvent, useRef } from "react";

const colour = (name: string) => `var(--color-${name})`;

const LOOK = [
  EditorView.theme({
    "&": { height: "100%", color: colour("ink"), fontSize: "0.75rem" },
    "&.cm-focused": { outline: "none" },
    ".cm-scroller": { fontFamily: "var(--font-mono)", lineHeight: "1.25rem" },
    ".cm-content": { caretColor: colour("ink") },
    ".cm-placeholder": { color: colour("muted") },
    ".cm-gutters, .cm-panels": { background: colour("panel"), color: colour("muted"), borderColor: colour("line") },
    ".cm-activeLine, .cm-activeLineGutter": { background: `color-mix(in srgb, ${colour("hover")} 60%, transparent)` },
    ".cm-textfield, .cm-button": { background: colour("page"), color: colour("ink"), borderColor: colour("edge") },
    ".cm-tooltip": {
      background: colour("raised"),
      border: `1px solid ${colour("line")}`,
      borderRadius: "6px",
      boxShadow: "var(--shadow-float)",
    },
    ".cm-tooltip.cm-tooltip-autocomplete > ul": { fontFamily: "var(--font-mono)", padding: "4px" },
    ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "3px 6px", borderRadius: "4px" },
    ".cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]": {
      background: colour("accent-soft"),
      color: colour("ink"),
    },
    ".cm-completionDetail": { color: colour("muted"), fontStyle: "normal", marginLeft: "1em" },
    ".cm-completionInfo, .cm-diagnostic": { fontFamily: "var(--font-sans)" },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: [tags.keyword, tags.meta], color: colour("accent") },
      { tag: tags.string, color: colour("good") },
      { tag: [tags.number, tags.atom], color: colour("warn") },
      { tag: [tags.comment, tags.punctuation], color: colour("muted") },
    ]),
  ),
];

const fromOutside = Annotation.define<boolean>();
const given = new Compartment();
const NONE: Extension = [];

interface Props {
  label: string;
  value: string;
  /** Without it, the text can only be read. */
  onChange?(text: string): void;
  /** Keep it memoised: a new one reconfigures the editor. */
  extensions?: Extension;
  onReady?(view: EditorView): void;
  className?: string;
}

/** CodeMirror in the portal's colours. Tab leaves it, as it leaves any field. */
export function CodeEditor({ label, value, onChange, extensions = NONE, onReady, className }: Props) {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(undefined);
  const shown = useRef(value);
  const readOnly = !onChange;
  const changed = useEffectEvent((text: string) => onChange?.(text));
  const ready = useEffectEvent((made: EditorView) => onReady?.(made));

  useEffect(() => {
    const made = new EditorView({
      parent: parent.current ?? undefined,
      doc: shown.current,
      extensions: [
        given.of([]),
        LOOK,
        history(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.updateListener.of(({ docChanged, state, transactions }) => {
          if (!docChanged || transactions.some((each) => each.annotation(fromOutside))) return;
          shown.current = state.doc.toString();
          changed(shown.current);
        }),
      ],
    });
    view.current = made;
    ready(made);
    return () => made.destroy();
  }, []);

  useEffect(() => {
    const attributes = EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" });
    view.current?.dispatch({ effects: given.reconfigure([extensions, attributes, EditorState.readOnly.of(readOnly)]) });
  }, [extensions, label, readOnly]);

  useEffect(() => {
    if (!view.current || value === shown.current) return;
    shown.current = value;
    const changes = { from: 0, to: view.current.state.doc.length, insert: value };
    view.current.dispatch({ changes, annotations: fromOutside.of(true) });
  }, [value]);

  return <div ref={parent} className={clsx("min-h-0 min-w-0", className)} />;
}
