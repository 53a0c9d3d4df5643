import type { CompletionRequest } from "@tarpon/shared/matrix/assist";
import { applySplice, Layout, type SheetFormat, type Splice } from "@tarpon/shared/matrix/draft";
import { followRow, hiddenDamage, holdsOnlyCells, openDraft, writeDraft } from "@tarpon/shared/matrix/draft/files";
import { serveWorker } from "@/features/worker.ts";
import type { NamedFile, Surroundings } from "./compiler.ts";

/** A copy of the draft, which the page keeps in step. */
let layout = new Layout([]);

type Compiler = typeof import("./compiler.ts");
let loading: Promise<Compiler> | undefined;

/** A matrix is shown before the compiler has loaded. Calls keep their order, and each the draft that it was made for. */
async function withCompiler<Result>(act: (compiler: Compiler, at: Layout) => Result): Promise<Result> {
  const at = layout;
  loading ??= import("./compiler.ts").catch(() => {
    loading = undefined;
    throw new Error("The compiler could not be loaded. Check your connection.");
  });
  return act(await loading, at);
}

const functions = {
  /** Calling it is enough to start the worker. */
  start: () => undefined,
  open: openDraft,
  followRow,
  holdsOnlyCells,
  /** `isWhole`: the splice is from an empty draft. */
  edit(splice: Splice, isWhole: boolean) {
    layout = new Layout(applySplice(isWhole ? [] : layout.draft, splice));
  },
  hiddenDamage: () => hiddenDamage(layout),
  write: (file: string, format: SheetFormat) => writeDraft(layout.draft, file, format),

  setSurroundings: (surroundings: Surroundings) => withCompiler((compiler) => compiler.setSurroundings(surroundings)),
  setDictionaries: (files: NamedFile[]) => withCompiler((compiler) => compiler.setDictionaries(files)),
  check: (file: string, format: SheetFormat) => withCompiler((compiler, at) => compiler.check(at, file, format)),
  complete: (request: CompletionRequest) => withCompiler((compiler, at) => compiler.suggest(at, request)),
  missingColumns: (row: number) => withCompiler((compiler, at) => compiler.offerColumns(at, row)),
};

export type AssistantFunctions = typeof functions;

serveWorker(functions);
