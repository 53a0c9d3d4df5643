import {
  ancestryOf,
  type Draft,
  type EditOptions,
  edited,
  historyOf,
  pathOfTrail,
  redone,
  soundTrail,
  type Trail,
  trailOfPath,
  undone,
} from "@tarpon/shared/dictionary/editing";
import { createContext, use, useEffect, useEffectEvent, useMemo, useState } from "react";
import { useQuickViewState } from "@/shell/quick-view-state.ts";
import { focusOn } from "@/ui/pick-list.tsx";
import { useFaults } from "./faults.ts";

/** The ids of the places that keys move the focus between. */
export const OUTLINE = "dictionary-outline";
export const MEMBERS = "dictionary-members";
export const NAME_BOX = "dictionary-entry-name";

/** What the editor is asking the user. */
export type Question =
  | { about: "new field" | "new message" }
  | { about: "reference" | "deletion"; key: number }
  | { about: "new member"; message: Trail; after?: number };

export const trailTo = (draft: Draft, key: number): Trail => ancestryOf(draft, key).map((entry) => entry.key);

export function useEditorState(opened: Draft, readOnly: boolean) {
  const view = useQuickViewState();
  const [history, setHistory] = useState(() => historyOf(opened, trailOfPath(opened, view.get("at") ?? "")));
  const [question, ask] = useState<Question>();
  const { draft } = history;
  const trail = useMemo(() => soundTrail(draft, history.trail), [draft, history.trail]);
  const select = (to: Trail) => setHistory((now) => ({ ...now, trail: to, typingIn: undefined }));

  // The selection goes by key and the address by name, so a renaming changes only the address.
  const path = pathOfTrail(draft, trail);
  const showPath = useEffectEvent((at: string) => view.replace({ at }));
  useEffect(() => showPath(path), [path]);
  const followAddress = useEffectEvent(() =>
    select(trailOfPath(draft, new URLSearchParams(location.search).get("at") ?? "")),
  );
  useEffect(() => {
    const listening = new AbortController();
    window.addEventListener("popstate", () => followAddress(), { signal: listening.signal });
    return () => listening.abort();
  }, []);

  // Following a link or deleting takes away the control that had the focus, and the keyboard would be left nowhere.
  useEffect(() => {
    if (question) return;
    const frame = requestAnimationFrame(() => {
      if (trail.length > 0 && document.activeElement === document.body) focusOn(trail.length > 1 ? MEMBERS : OUTLINE);
    });
    return () => cancelAnimationFrame(frame);
  }, [trail, question]);

  return {
    view,
    draft,
    trail,
    readOnly,
    search: view.get("search") ?? "",
    faults: useFaults(draft, view.get("validator")),
    question,
    ask,
    select,
    /** Selects an entry elsewhere, as a step that Back undoes. */
    goTo(key: number) {
      const to = trailTo(draft, key);
      view.push({ at: pathOfTrail(draft, to) });
      select(to);
    },
    apply(edit: (draft: Draft) => Draft, options?: EditOptions) {
      if (!readOnly) setHistory((now) => edited(now, edit, options));
    },
    canUndo: history.past.length > 0,
    canRedo: history.future.length > 0,
    undo: () => setHistory(undone),
    redo: () => setHistory(redone),
  };
}
export type Editor = ReturnType<typeof useEditorState>;

export const EditorContext = createContext<Editor | undefined>(undefined);

export function useEditor(): Editor {
  const editor = use(EditorContext);
  if (!editor) throw new Error("This is a part of the dictionary editor.");
  return editor;
}
