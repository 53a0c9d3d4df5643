export * from "./convert.ts";
export * from "./equality.ts";
export * from "./filter.ts";
export * from "./message.ts";
export * from "./plain.ts";
export * from "./text.ts";
export * from "./values.ts";
