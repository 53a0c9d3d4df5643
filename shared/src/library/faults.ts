import type { Problem } from "../problems/index.ts";
import { MAX_IMPORT_FAULTS } from "./limits.ts";
import type { ImportError, ImportErrorKind, ImportFault } from "./model.ts";

const LONGEST_QUOTE = 200;

export function quoted(text: string): string {
  return `"${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text}"`;
}

/** Postgres refuses JSON with a zero or with half a surrogate pair. */
export const UNSTORABLE = /[\0\p{Cs}]/gu;

export const fault = (line: number, message: string): ImportFault => ({
  line,
  message: message.replace(UNSTORABLE, "\ufffd"),
});

export const refusesImport = ({ kind }: ImportError) => kind === "common" || kind === "globals";

function firstOf<Fault extends ImportFault>(faults: readonly Fault[]): Fault[] {
  return faults.toSorted((a, b) => a.line - b.line).slice(0, MAX_IMPORT_FAULTS);
}

/** Collects what is wrong with a library, so that one import reports it all. */
export class Faults {
  private readonly found: ImportError[] = [];
  private readonly doubts: ImportFault[] = [];
  isRefused = false;

  add(kind: ImportErrorKind, line: number, message: string, causes: readonly ImportFault[] = []): void {
    const error = { kind, ...fault(line, message), causes: firstOf(causes) };
    this.isRefused ||= refusesImport(error);
    this.found.push(error);
  }

  refuse(line: number, message: string): void {
    this.add("common", line, message);
  }

  warn(line: number, message: string): void {
    this.doubts.push(fault(line, message));
  }

  /** By line, with those that refuse the import first. */
  get errors(): ImportError[] {
    const others = this.found.filter((error) => !refusesImport(error));
    return [...firstOf(this.found.filter(refusesImport)), ...firstOf(others)].slice(0, MAX_IMPORT_FAULTS);
  }

  get warnings(): ImportFault[] {
    return firstOf(this.doubts);
  }
}

/** Flat, as the terminal and the API list problems: each error is followed by its causes. */
export function problemsOfImport(
  file: string,
  { errors, warnings }: { errors: readonly ImportError[]; warnings: readonly ImportFault[] },
): Problem[] {
  const as = (severity: Problem["severity"]) => (found: ImportFault) => ({
    severity,
    file,
    ...(found.line > 0 && { row: found.line }),
    message: found.message,
  });
  return [...errors.flatMap((error) => [error, ...error.causes]).map(as("error")), ...warnings.map(as("warning"))];
}
