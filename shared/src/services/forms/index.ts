// What a form needs, without the readers of XML, YAML and zip.

export * from "../declaration.ts";
export * from "../describe-settings.ts";
export * from "../parse-settings.ts";
export * from "../types.ts";
