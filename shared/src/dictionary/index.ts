export * from "./model.ts";
export * from "./members.ts";
