import type { Draft } from "./draft.ts";
import type { Trail } from "./rows.ts";

export const MAX_UNDO_STEPS = 500;

/** A draft to return to, and the place to show then. */
interface Step {
  draft: Draft;
  trail: Trail;
}

export interface History extends Step {
  past: readonly Step[];
  future: readonly Step[];
  /** The box that the last edit was typed in. */
  typingIn?: string;
}

export interface EditOptions {
  /** What to show afterwards. */
  select?: Trail;
  /** Names a text box. Edits that follow one another in it are one step, each replacing the one before. */
  typingIn?: string;
}

export const historyOf = (draft: Draft, trail: Trail): History => ({ draft, trail, past: [], future: [] });

export function edited(history: History, edit: (draft: Draft) => Draft, options: EditOptions = {}): History {
  const { draft, trail, past } = history;
  const { select = trail, typingIn } = options;
  // Starting again from before the typing, so that a half-typed name cannot draw other fields into a renaming.
  const before = typingIn !== undefined && typingIn === history.typingIn ? past.at(-1) : undefined;
  return {
    draft: edit(before?.draft ?? draft),
    trail: select,
    past: before ? past : [...past, { draft, trail }].slice(-MAX_UNDO_STEPS),
    future: [],
    typingIn,
  };
}

export function undone(history: History): History {
  const step = history.past.at(-1);
  if (!step) return history;
  const future = [...history.future, { draft: history.draft, trail: step.trail }];
  return { ...step, past: history.past.slice(0, -1), future };
}

export function redone(history: History): History {
  const step = history.future.at(-1);
  if (!step) return history;
  const past = [...history.past, { draft: history.draft, trail: step.trail }];
  return { ...step, past, future: history.future.slice(0, -1) };
}
