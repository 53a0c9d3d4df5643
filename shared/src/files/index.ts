export * from "./input-file.ts";
export * from "./sheet.ts";
