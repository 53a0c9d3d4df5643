export * from "./addresses.ts";
export * from "./judged-lookup.ts";
