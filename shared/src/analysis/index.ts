export * from "./diagnosis.ts";
export * from "./expectation-text.ts";
export * from "./general-text.ts";
export * from "./groups.ts";
export * from "./known-bug.ts";
export * from "./ranking/index.ts";
export * from "./reason-cause.ts";
