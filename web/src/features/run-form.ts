import { comparisonOptions, MAX_RUN_TAGS, nameSchema, runOptionsSchema } from "@tarpon/shared/contracts";
import { z } from "zod";

const ticked = z.stringbool().default(false);

export const tagList = z
  .string()
  .transform((text) => text.split(",").filter((tag) => tag.trim()))
  .pipe(z.array(nameSchema).max(MAX_RUN_TAGS, `must be at most ${MAX_RUN_TAGS} tags`));

/** From the fields of the run dialog to what the API takes. */
export const runFormSchema = z
  .object({
    tags: tagList.default([]),
    autostart: ticked,
    paused: ticked,
    continueCases: ticked,
    continueOnFailed: ticked,
    askForContinue: ticked,
    // Unticked, each service's performDump counts.
    capture: z.stringbool().optional(),
    failUnexpected: comparisonOptions.failUnexpected.optional(),
    precision: z.string().trim().pipe(comparisonOptions.precision).optional(),
    similarOrder: comparisonOptions.similarOrder.optional(),
    encoding: runOptionsSchema.shape.encoding,
  })
  .transform(({ tags, autostart, paused, continueCases, askForContinue, ...options }) => ({
    tags,
    autostart,
    paused,
    options: { ...options, bail: !continueCases, ignoreAskForContinue: !askForContinue },
  }));

export interface StaticOverride {
  /** Tells rows apart while their names are typed. */
  key: number;
  name: string;
  value: string;
}

/** A row without a value leaves the matrix's own. Throws a sentence where a typed value would be dropped. */
export function staticsOf(overrides: readonly StaticOverride[]): Record<string, string> {
  const statics = new Map<string, string>();
  for (const { name: typed, value } of overrides) {
    const name = typed.trim();
    if (!value) continue;
    if (!name) throw new Error(`The static value "${value}" needs a name.`);
    if (statics.has(name)) throw new Error(`The static "${name}" has two values. Remove one.`);
    statics.set(name, value);
  }
  return Object.fromEntries(statics);
}
