export * from "./declaration.ts";
export * from "./settings.ts";
