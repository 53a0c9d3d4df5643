import { z } from "zod";
import { countSchema, idSchema, nameSchema, pageQuerySchema } from "./common.ts";
import { MAX_RUN_TAGS } from "./runs.ts";

/** A run's own tags are registered even beyond this, so that no run is refused for them. */
export const MAX_TAGS = 100_000;
export const MAX_TAG_GROUPS = 1000;

export const tagGroupSchema = z.object({ id: idSchema, name: z.string(), tags: countSchema }).meta({ id: "TagGroup" });
export type TagGroup = z.output<typeof tagGroupSchema>;

export const tagGroupNameSchema = z.strictObject({ name: nameSchema });

export const tagSchema = z
  .object({
    id: idSchema,
    name: z.string(),
    group: z.object({ id: idSchema, name: z.string() }).nullable(),
    runs: countSchema.describe("How many runs in the statistics have it"),
  })
  .meta({ id: "Tag" });
export type Tag = z.output<typeof tagSchema>;

export const tagQuerySchema = pageQuerySchema.extend({
  search: nameSchema.optional().describe("Words that the name has, in any letter case"),
  groupId: idSchema.optional(),
});
export type TagQuery = z.output<typeof tagQuerySchema>;

export const newTagSchema = z.strictObject({ name: nameSchema, groupId: idSchema.nullable().optional() });
export type NewTag = z.output<typeof newTagSchema>;

export const tagChangeSchema = newTagSchema.partial();
export type TagChange = z.output<typeof tagChangeSchema>;

export const tagNamesSchema = z.array(nameSchema).max(MAX_RUN_TAGS);

export const runTagChangeSchema = z.strictObject({
  add: tagNamesSchema.default([]),
  remove: tagNamesSchema.default([]),
});
export type RunTagChange = z.output<typeof runTagChangeSchema>;
