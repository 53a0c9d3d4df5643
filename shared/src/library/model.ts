import type { ServiceConfig } from "../services/declaration.ts";
import type { VariableSet } from "../services/parse-settings.ts";

// Everything here is plain JSON. `line` is the row that a spreadsheet shows, and identifies a list or a script:
// their names may repeat. A `path` starts at the library's root and may run through zips, as in pack.zip/m/a.csv.

export const LIBRARY_FORMAT = 1;

export const START_MODES = ["NONE", "EXECUTOR", "LIST"] as const;
export type StartMode = (typeof START_MODES)[number];

export const LIBRARY_ACTIONS = ["interrupt", "skip", "send_email"] as const;
export type LibraryAction = (typeof LIBRARY_ACTIONS)[number];

/** What one row says. An absent switch is inherited. */
export interface RowOptions {
  continueIfFailed?: boolean;
  autostart?: boolean;
  ignoreAskForContinue?: boolean;
  skipOptional?: boolean;
  capture?: boolean;
  statics: Record<string, string>;
  /** With their placeholders. */
  tags: string[];
}

/** The `execute_on_*` cells. */
export interface Triggers {
  passed: LibraryAction[];
  conditionallyPassed: LibraryAction[];
  failed: LibraryAction[];
}

/** What Globals, an Executor and a Script List have in common. */
export interface LibraryLevel {
  line: number;
  /** Names of Service Lists. */
  serviceLists: string[];
  variableSet?: string;
  options: RowOptions;
}

export interface LibraryExecutor extends LibraryLevel {
  name: string;
}

export interface LibraryService {
  line: number;
  name: string;
  path: string;
  startMode: StartMode;
}

export interface ServiceList {
  line: number;
  name: string;
  services: LibraryService[];
}

export interface LibraryScript {
  line: number;
  /** The file's name without its extension, as the summary gives it. */
  name: string;
  path: string;
  range: string;
  options: RowOptions;
  triggers: Triggers;
}

export interface ScriptList extends LibraryLevel {
  name: string;
  /** The only executor that may run it. */
  executor?: string;
  priority: number;
  triggers: Triggers;
  /** Empty only in a rejected list. */
  scripts: LibraryScript[];
  /** Why it must not run. Its scripts are `REJECTED`, and their files may not exist. */
  rejection?: string;
}

export interface LibraryTag {
  name: string;
  group?: string;
}

/** Holds no secret, so it may be stored and shown as it is. */
export interface Library {
  format: typeof LIBRARY_FORMAT;
  /** With its placeholders; empty when the library names none. */
  reportsFolder: string;
  /** Line 0 when the library has no such row. */
  globals: LibraryLevel;
  /** At least one. Those with errors are left out. */
  executors: LibraryExecutor[];
  /** Those with errors are left out. */
  serviceLists: ServiceList[];
  /** In file order, rejected ones included. */
  scriptLists: ScriptList[];
  tags: LibraryTag[];
}

/** Holds passwords: seal it before storing it. */
export interface LibrarySecrets {
  format: typeof LIBRARY_FORMAT;
  services: { path: string; config: ServiceConfig }[];
  variableSets: { name: string; variables: VariableSet }[];
}

export const IMPORT_ERROR_KINDS = ["common", "globals", "executor", "scriptList"] as const;
export type ImportErrorKind = (typeof IMPORT_ERROR_KINDS)[number];

export interface ImportFault {
  /** 0 when no row is to blame. */
  line: number;
  message: string;
}

/** `common` and `globals` refuse the import, `executor` drops that executor, and `scriptList` rejects that list. */
export interface ImportError extends ImportFault {
  kind: ImportErrorKind;
  causes: ImportFault[];
}
