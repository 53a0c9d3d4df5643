// What an editor asks of the compiler, the dictionaries and the file formats. It is heavy: run it in a worker.
export * from "./check.ts";
export * from "./column-choices.ts";
export * from "./completion.ts";
export * from "./draft-files.ts";
export * from "./follow-row.ts";
export type { Suggestion, Suggestions } from "./suggestions.ts";
