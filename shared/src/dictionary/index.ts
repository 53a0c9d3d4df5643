export * from "./members.ts";
export * from "./model.ts";
