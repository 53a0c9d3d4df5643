import "@/instrumentation-client.ts";
import { type RunOptionsInput, runOptionsSchema } from "@tarpon/shared/contracts";
import { DictionarySet } from "@tarpon/shared/dictionary";
import type { InputFile } from "@tarpon/shared/files";
import type { CompileContext } from "@tarpon/shared/matrix";
import {
  type CompletionRequest,
  checkDraft,
  complete,
  followRow,
  hiddenDamage,
  holdsOnlyCells,
  missingColumns,
  openDraft,
  type PlacedProblem,
  writeDraft,
} from "@tarpon/shared/matrix/assist";
import { applySplice, Layout, type SheetFormat, type Splice } from "@tarpon/shared/matrix/draft";
import { InputError, type Problem } from "@tarpon/shared/problems";
import { applyVariables, type ServiceConfig } from "@tarpon/shared/services";
import { serveWorker } from "@/features/worker.ts";

// Holds a copy of the draft, which the page keeps in step, and what it is compiled against.

export interface Surroundings {
  services: ServiceConfig[];
  variables: Record<string, string>;
  options: RunOptionsInput;
}

export interface NamedFile {
  name: string;
  file: InputFile;
}

let layout = new Layout([]);
const context: CompileContext = {
  services: [],
  dictionaries: new DictionarySet(),
  options: runOptionsSchema.parse({}),
};
let dictionaryProblems: Problem[] = [];

const functions = {
  open: openDraft,
  followRow,
  holdsOnlyCells,

  /** `isWhole`: the splice is from an empty draft. */
  edit(splice: Splice, isWhole: boolean) {
    layout = new Layout(applySplice(isWhole ? [] : layout.draft, splice));
  },

  setSurroundings({ services, variables, options }: Surroundings) {
    context.services = services.map((service) => applyVariables(service, variables));
    context.options = runOptionsSchema.parse(options);
  },

  setDictionaries(files: NamedFile[]) {
    context.dictionaries = new DictionarySet();
    dictionaryProblems = [];
    for (const { name, file } of files) {
      try {
        context.dictionaries.add(file, name);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        dictionaryProblems.push(...error.problems);
      }
    }
  },

  /** As on the server, nothing compiles beside a dictionary that cannot be loaded. */
  check: (file: string, format: SheetFormat): PlacedProblem[] =>
    dictionaryProblems.length > 0 ? dictionaryProblems : checkDraft(layout, file, format, context),
  complete: (request: CompletionRequest) => complete(layout, request, context),
  missingColumns: (row: number) => missingColumns(layout, row, context),
  hiddenDamage: () => hiddenDamage(layout),
  write: (file: string, format: SheetFormat) => writeDraft(layout.draft, file, format),
};

export type AssistantFunctions = typeof functions;

serveWorker(functions);
