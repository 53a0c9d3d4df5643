import { type NewBigButton, ROUTINE_CLEANUP_TARGETS } from "@tarpon/shared/contracts";
import { useState } from "react";
import { z } from "zod";
import { tagList } from "@/features/run-form.ts";
import { useMay } from "@/shell/role.ts";
import { CheckboxField, TextField } from "@/ui/fields.tsx";
import { Notice } from "@/ui/notice.tsx";
import { KINDS } from "../configuration/cleanup/kinds.ts";

export type StartOptions = Pick<NewBigButton, "tags" | "cleanup">;

/** From `StartFields` to what the API takes. Intersect it with the schema of a form's other fields. */
export const startFormSchema = z.looseObject({ tags: tagList.default([]) }).transform(
  ({ tags, ...boxes }): StartOptions => ({
    tags,
    cleanup: ROUTINE_CLEANUP_TARGETS.filter((target) => `cleanup-${target}` in boxes),
  }),
);

export function StartFields({ tags = [], cleanup = [] }: Partial<StartOptions>) {
  const [cleans, setCleans] = useState(cleanup.length > 0);
  const mayClean = useMay("admin");
  return (
    <>
      <TextField
        name="tags"
        label="Tags"
        hint="Separated by commas. They are added to the library's own."
        defaultValue={tags.join(", ")}
      />
      {mayClean && <CheckboxField name="cleans" label="Clean up first" defaultChecked={cleans} onChange={setCleans} />}
      {mayClean && cleans && (
        <fieldset aria-label="What to remove" className="-mt-2 ml-5.5 flex flex-col gap-2">
          {ROUTINE_CLEANUP_TARGETS.map((target) => (
            <CheckboxField
              key={target}
              name={`cleanup-${target}`}
              label={KINDS[target].label}
              defaultChecked={cleanup.includes(target)}
            />
          ))}
          <Notice tone="warn">All that is ticked is removed for good, from the whole workspace.</Notice>
        </fieldset>
      )}
    </>
  );
}
