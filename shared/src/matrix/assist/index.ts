// What an editor asks of the compiler and the dictionaries. It is heavy: run it in a worker.
export * from "./check.ts";
export * from "./column-choices.ts";
export * from "./completion.ts";
export type { Suggestion, Suggestions } from "./suggestions.ts";
