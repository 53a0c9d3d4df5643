import { distance } from "fastest-levenshtein";

/** Where in a user's file something is. Spreadsheets have a `row` and a header name; text files a `line` and a position. */
export interface Place {
  file?: string;
  row?: number;
  line?: number;
  column?: string | number;
}

export interface Problem extends Place {
  severity: "error" | "warning";
  message: string;
  /** The row that it is about, for a reader who does not have the file open. */
  excerpt?: string;
}

export const hasErrors = (problems: readonly Problem[]) => problems.some(({ severity }) => severity === "error");

/** `orders.csv, row 4, column Price: ...` */
export function formatProblem({ file, row, line, column, message }: Problem): string {
  const place = [file, row && `row ${row}`, line && `line ${line}`, column && `column ${column}`].filter(Boolean);
  return place.length ? `${place.join(", ")}: ${message}` : message;
}

/** A file that cannot be read at all, with every problem found in it. */
export class InputError extends Error {
  readonly problems: Problem[];

  constructor(problems: Problem[]) {
    super(problems.map(formatProblem).join("\n"));
    this.problems = problems;
  }

  static at(place: Place, message: string): InputError {
    return new InputError([{ severity: "error", ...place, message }]);
  }
}

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

const LONGEST_GUESSED_NAME = 80;

/** ` Did you mean "Price"?`, ready to follow a sentence; empty when nothing is close. */
export function didYouMean(typed: string, known: Iterable<string>): string {
  if (typed.length > LONGEST_GUESSED_NAME) return "";
  const wanted = typed.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const name of known) {
    const gap = distance(wanted, name.toLowerCase());
    if (gap < bestDistance && name !== typed) [best, bestDistance] = [name, gap];
  }
  return best === undefined ? "" : ` Did you mean "${best}"?`;
}
