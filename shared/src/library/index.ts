export * from "./limits.ts";
export * from "./model.ts";
export * from "./next-list.ts";
export * from "./outcome.ts";
export * from "./placeholders.ts";
export * from "./report-folders.ts";
export * from "./settings.ts";
export * from "./summary.ts";
