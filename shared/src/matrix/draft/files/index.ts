// Drafts from and to files. This brings in the file formats, but not the compiler.
export * from "./draft-files.ts";
export * from "./follow-row.ts";
