import { z } from "zod";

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
  /** What a blank `#fail_unexpected` means. */
  failUnexpected: z.enum(["N", "Y", "A"]).default("N"),
  /** Floating and decimal values that differ by no more than this are equal. */
  precision: z
    .string()
    .regex(/^\d{1,20}(\.\d{1,40})?([eE]-?\d{1,2})?$/, "must be a number that is not negative")
    .default("1e-10"),
});
export type RunOptions = z.output<typeof runOptionsSchema>;
export type RunOptionsInput = z.input<typeof runOptionsSchema>;
