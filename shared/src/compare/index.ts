export * from "./compare.ts";
export * from "./comparison.ts";
export * from "./describe.ts";
export * from "./expectation.ts";
export * from "./known-bugs.ts";
export * from "./raw-values.ts";
export * from "./reorder.ts";
