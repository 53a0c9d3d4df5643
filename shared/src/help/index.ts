// What the Help page needs in the browser. The topics themselves are made at build time, by ./reference.
export type { Dictionary, FieldDefinition, MessageDefinition } from "../dictionary/model.ts";
export * from "./clipboard.ts";
export * from "./header-row.ts";
export * from "./search.ts";
export * from "./topics.ts";
