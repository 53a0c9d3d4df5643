import { z } from "zod";

/** The options for which a workspace has defaults of its own. */
export const comparisonOptions = {
  failUnexpected: z.enum(["N", "Y", "A"]).describe("What a blank `#fail_unexpected` means"),
  precision: z
    .string()
    .regex(/^\d{1,20}(\.\d{1,40})?([eE]-?\d{1,2})?$/, "must be a number that is not negative")
    .describe("Floating and decimal values that differ by no more than this are equal"),
  similarOrder: z.enum(["nearest", "arrival"]).describe("The order of the similar messages of a failed row"),
};

/** What a user chooses when starting a run. */
export const runOptionsSchema = z.object({
  /** Test cases by position, such as `1,3-4,7-`. Blank runs all. */
  range: z.string().max(10_000).default(""),
  /** Replaces `#static_value` in every `SetStatic` of that name. */
  statics: z.record(z.string().max(200), z.string().max(100_000)).default({}),
  continueOnFailed: z.boolean().default(false),
  skipOptional: z.boolean().default(false),
  /** Stop after the first failed case. */
  bail: z.boolean().default(false),
  ignoreAskForContinue: z.boolean().default(true),
  /** The matrix file's character set, where it has no byte-order mark. Detected when absent. */
  encoding: z.string().max(40).optional(),
  capture: z
    .boolean()
    .optional()
    .describe("Capture the traffic of all the services, or of none. When absent, of those with `performDump`"),
  failUnexpected: comparisonOptions.failUnexpected.default("N"),
  precision: comparisonOptions.precision.default("1e-10"),
  similarOrder: comparisonOptions.similarOrder.default("nearest"),
});
export type RunOptions = z.output<typeof runOptionsSchema>;
export type RunOptionsInput = z.input<typeof runOptionsSchema>;

/** As a request gives them: a comparison option that is left out takes the workspace's setting. */
export const requestedOptionsSchema = runOptionsSchema.extend(z.object(comparisonOptions).partial().shape);
export type RequestedOptions = z.output<typeof requestedOptionsSchema>;
