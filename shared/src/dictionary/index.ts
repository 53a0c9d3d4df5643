export { BUILT_IN_DICTIONARIES, type BuiltInName, builtInDictionary } from "./built-in.ts";
export * from "./dictionary-set.ts";
export * from "./fix-types.ts";
export * from "./members.ts";
export * from "./model.ts";
export * from "./read.ts";
export * from "./uri.ts";
export * from "./validators/index.ts";
export * from "./write.ts";
