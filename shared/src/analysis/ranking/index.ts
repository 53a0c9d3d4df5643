export * from "./describe.ts";
export * from "./features.ts";
export * from "./ids.ts";
export * from "./model.ts";
export * from "./rank.ts";
export * from "./train.ts";
export * from "./weights.ts";
