export * from "./diagnosis.ts";
export * from "./general-text.ts";
export * from "./groups.ts";
export * from "./reason-cause.ts";
