export * from "./run-options.ts";
