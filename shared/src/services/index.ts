export * from "./declaration.ts";
export * from "./fix.ts";
export * from "./offline.ts";
export * from "./parse-settings.ts";
export * from "./service-files.ts";
export { type EnvironmentDescription, writeServiceFile } from "./service-xml.ts";
export * from "./settings.ts";
export * from "./types.ts";
export { readVariableSets, writeVariableSets } from "./variable-sets.ts";
