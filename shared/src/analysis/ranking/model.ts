import { z } from "zod";

export const RANKING_FORMAT = 1;

export const MAX_FEATURES = 96;
export const MAX_FEATURE_NAME = 160;
export const MAX_MARK_CANDIDATES = 32;
export const MAX_MODEL_WEIGHTS = 2000;
export const MAX_WEIGHT = 50;

/** What is true of a candidate, by name; what is absent counts as 0. Names come from dictionaries, never from values. */
export type Features = Record<string, number>;

const numbersByName = (most: number, largest: number) =>
  z
    .record(z.string().min(1).max(MAX_FEATURE_NAME), z.number().min(-largest).max(largest))
    .refine((numbers) => Object.keys(numbers).length <= most, `At most ${most} names are allowed.`);

export const featuresSchema = numbersByName(MAX_FEATURES, 10);

/** Which of a failed row's candidates explains it: an index, or null for none of them. */
export const rankingMarkSchema = z
  .object({ candidates: z.array(featuresSchema).max(MAX_MARK_CANDIDATES), chosen: z.int().min(0).nullable() })
  .refine(({ candidates, chosen }) => chosen === null || chosen < candidates.length, {
    path: ["chosen"],
    message: "There is no such candidate.",
  });
export type RankingMark = z.infer<typeof rankingMarkSchema>;

export const rankingModelSchema = z.object({
  format: z.literal(RANKING_FORMAT),
  /** How many marks it learnt from. */
  marks: z.int().min(0),
  /** These replace the default weights of the same names. */
  weights: numbersByName(MAX_MODEL_WEIGHTS, MAX_WEIGHT),
});
export type RankingModel = z.infer<typeof rankingModelSchema>;
