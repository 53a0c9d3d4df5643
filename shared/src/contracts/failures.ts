import { z } from "zod";
import { causeLabel } from "../analysis/diagnosis.ts";
import { MAX_LISTED_PROBLEMS, MAX_PROBLEM_CASES, MAX_PROBLEM_SCRIPTS } from "../library/limits.ts";
import { plural } from "../report/wording.ts";
import { countSchema, idSchema } from "./common.ts";

export const SCRIPT_KIND = "script";

const affectedScriptSchema = z.object({
  list: z.string().nullable().describe("Null outside a Big Button"),
  name: z.string(),
  runId: idSchema.nullable().describe("Null for a script that got no run"),
  caseCount: countSchema,
  cases: z
    .array(z.object({ order: z.int(), name: z.string() }))
    .max(MAX_PROBLEM_CASES)
    .describe("The first of its cases with this problem"),
});

const failureGroupSchema = z.object({
  kind: z.string().describe("The kind of cause, or `script` for scripts that did not run to their end"),
  signature: z.string().describe("What its failures have in common"),
  example: z.string().describe("What happened in the first of them"),
  caseCount: countSchema.describe("0 for the kind `script`"),
  scriptCount: countSchema,
  scripts: z.array(affectedScriptSchema).max(MAX_PROBLEM_SCRIPTS).describe("Those that it affects most"),
});

export const failuresSchema = z
  .object({
    failedCases: countSchema,
    faultyScripts: countSchema.describe("Those that did not run to their end, or ran no case"),
    ungroupedCases: countSchema.describe("Failed cases of an older release beyond those that one request reads"),
    groupCount: countSchema,
    groups: z.array(failureGroupSchema).max(MAX_LISTED_PROBLEMS).describe("The largest first"),
  })
  .meta({ id: "Failures" });
export type Failures = z.output<typeof failuresSchema>;
export type FailureProblem = Failures["groups"][number];

export const problemLabel = ({ kind }: FailureProblem) =>
  kind === SCRIPT_KIND ? "Did not complete" : causeLabel(kind);

/** `120 cases`, or `2 scripts` where they did not run to their end. */
export const problemSize = ({ caseCount, scriptCount }: FailureProblem) =>
  caseCount > 0 ? plural(caseCount, "case") : plural(scriptCount, "script");

/** `4 problems in 300 failed cases and 2 scripts that did not complete` */
export function failuresHeadline({ groupCount, failedCases, faultyScripts }: Failures): string {
  const parts = [
    failedCases > 0 && plural(failedCases, "failed case"),
    faultyScripts > 0 && `${plural(faultyScripts, "script")} that did not complete`,
  ];
  return `${plural(groupCount, "problem")} in ${parts.filter(Boolean).join(" and ")}`;
}
