import { z } from "zod";
import type { ServiceTypeDeclaration } from "./declaration.ts";

/** One setting, as a form or a manual shows it. */
export interface SettingDescription {
  name: string;
  description: string;
  required: boolean;
  secret: boolean;
  default?: string;
  kind: "text" | "flag" | "number";
  choices?: string[];
}

export function describeSettings({ settings }: ServiceTypeDeclaration): SettingDescription[] {
  return Object.entries(settings.shape).map(([name, schema]) => {
    const meta = z.globalRegistry.get(schema);
    const unset = z.safeParse(schema, undefined);
    const { type, enum: choices } = z.toJSONSchema(schema, { unrepresentable: "any" });
    return {
      name,
      description: meta?.description ?? "",
      required: !unset.success,
      secret: meta?.secret === true,
      default: unset.data === undefined ? undefined : String(unset.data),
      kind: type === "boolean" ? "flag" : type === "number" ? "number" : "text",
      choices: choices?.map(String),
    };
  });
}
