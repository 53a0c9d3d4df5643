import type { PlacedProblem } from "@tarpon/shared/matrix/assist";
import type { Draft, SheetFormat } from "@tarpon/shared/matrix/draft";
import { useEffect, useState } from "react";
import { assistantFor, type Setup } from "./assistant/client.ts";
import { type EditorStore, liveDraft } from "./state/store.ts";

/** Half a word is nearly always wrong, so a cell is judged only when the typing pauses. */
const [TYPING_PAUSE_MILLIS, CHANGE_PAUSE_MILLIS] = [700, 60];

export interface Check {
  problems: PlacedProblem[];
  /** The check itself could not be made. */
  failure?: Error;
}

/** Compiles the draft whenever it changes, one check at a time. Undefined until the first has ended. */
export function useCheck(
  store: EditorStore,
  setup: Setup | undefined,
  file: string,
  format: SheetFormat,
): Check | undefined {
  const [check, setCheck] = useState<Check & { setup: Setup }>();
  useEffect(() => {
    if (!setup) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let [isOver, isRunning, isStale] = [false, false, false];
    let seen: { draft?: Draft; typed?: string } = {};

    const run = async () => {
      isStale = isRunning;
      if (isRunning) return;
      isRunning = true;
      const found: Check = await assistantFor(liveDraft(store.state), setup)("check", file, format).then(
        (problems) => ({ problems }),
        (failure: Error) => ({ problems: [], failure }),
      );
      isRunning = false;
      if (isOver) return;
      setCheck({ ...found, setup });
      if (isStale) run();
    };

    function onChange() {
      const { edit } = store.state;
      const now = { draft: store.draft, typed: edit?.isTouched ? edit.text : undefined };
      if (now.draft === seen.draft && now.typed === seen.typed) return;
      seen = now;
      clearTimeout(timer);
      timer = setTimeout(run, now.typed === undefined ? CHANGE_PAUSE_MILLIS : TYPING_PAUSE_MILLIS);
    }
    onChange();
    const unsubscribe = store.subscribe(onChange);
    return () => {
      isOver = true;
      clearTimeout(timer);
      unsubscribe();
    };
  }, [store, setup, file, format]);
  // What held in another environment says nothing of this one.
  return check?.setup === setup ? check : undefined;
}
