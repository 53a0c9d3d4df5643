export * from "./report-folder.ts";
export * from "./zlib.ts";
