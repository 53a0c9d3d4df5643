export * from "./declaration.ts";
export * from "./fix.ts";
export * from "./settings.ts";
