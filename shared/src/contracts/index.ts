export * from "./accounts.ts";
export * from "./assets.ts";
export * from "./common.ts";
export * from "./problems.ts";
export * from "./run-options.ts";
export * from "./runner.ts";
export * from "./runs.ts";
