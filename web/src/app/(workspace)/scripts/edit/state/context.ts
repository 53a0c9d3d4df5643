import { createContext, use, useSyncExternalStore } from "react";
import type { Setup } from "../assistant/client.ts";
import type { EditorState, EditorStore } from "./store.ts";

export const StoreContext = createContext<EditorStore | undefined>(undefined);
/** Undefined until it has loaded. */
export const SetupContext = createContext<Setup | undefined>(undefined);

export function useStore(): EditorStore {
  const store = use(StoreContext);
  if (!store) throw new Error("This belongs inside the editor.");
  return store;
}

/** A part of the state. `select` must give a value of the state itself, or a primitive. */
export function useEditorState<Part>(select: (state: EditorState) => Part): Part {
  const store = useStore();
  return useSyncExternalStore(store.subscribe, () => select(store.state));
}
