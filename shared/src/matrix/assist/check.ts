import type { SheetFormat } from "../../files/index.ts";
import { InputError, type Problem } from "../../problems/index.ts";
import { type CompileContext, compileSheet } from "../compile.ts";
import { sheetOfDraft } from "../draft/files/index.ts";
import { type CellAddress, columnLetters, type Layout } from "../draft/index.ts";

export interface PlacedProblem extends Problem {
  /** The cell to mark. A problem with a whole row, or with a column that the header lacks, is on the row's action. */
  cell?: CellAddress;
}

export function placeProblem(layout: Layout, problem: Problem): PlacedProblem {
  if (!problem.row) return problem;
  const row = problem.row - 1;
  const name = String(problem.column ?? "");
  const byLetters = (layout.draft[row] ?? []).findIndex((_, index) => columnLetters(index) === name);
  const named = name ? layout.columnOf(row, name) : undefined;
  const column = named ?? (byLetters >= 0 ? byLetters : layout.columnOf(row, "#action")) ?? 0;
  return { ...problem, cell: { row, column } };
}

/** What the compiler would say of the draft, saved as a file of that name and format. */
export function checkDraft(
  layout: Layout,
  file: string,
  format: SheetFormat,
  context: CompileContext,
): PlacedProblem[] {
  let problems: Problem[];
  try {
    ({ problems } = compileSheet(sheetOfDraft(layout.draft, file, format), context));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    ({ problems } = error);
  }
  return problems.map((problem) => placeProblem(layout, problem));
}
