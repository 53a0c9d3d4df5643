export * from "./model.ts";
export * from "./record.ts";
