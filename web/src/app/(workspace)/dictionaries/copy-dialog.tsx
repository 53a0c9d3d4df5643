import { useQuery, useQueryClient } from "@tanstack/react-query";
import { nameSchema } from "@tarpon/shared/contracts";
import {
  BUILT_IN_DICTIONARIES,
  DICTIONARY_FORMATS,
  type Draft,
  emptyDraft,
  uriKey,
} from "@tarpon/shared/dictionary/editing";
import { useRouter } from "next/navigation";
import { z } from "zod";
import { dictionariesQuery } from "@/api/queries.ts";
import { paths } from "@/shell/paths.ts";
import { SelectField, TextField } from "@/ui/fields.tsx";
import { FormDialog } from "@/ui/form-dialog.tsx";
import { toast } from "@/ui/toasts.tsx";
import { openOrigin } from "./queries.ts";
import { saveCopy } from "./saving.ts";

const FORMATS = DICTIONARY_FORMATS.map((value) => ({ value, label: value.toUpperCase() }));
const STARTS = [{ value: "", label: "Nothing" }, ...BUILT_IN_DICTIONARIES.map((value) => ({ value, label: value }))];

interface Props {
  draft?: Draft;
  /** The place to open it at. */
  at?: string;
  onClose(): void;
}

/** Makes a dictionary and opens it: a copy of `draft`, or without one an empty or a built-in dictionary. */
export function CopyDialog({ draft, at, onClose }: Props) {
  const client = useQueryClient();
  const router = useRouter();
  const { data: stored = [] } = useQuery(dictionariesQuery);
  const taken = new Set([...BUILT_IN_DICTIONARIES, ...stored.map(({ name }) => name)].map(uriKey));
  const schema = z.object({
    name: nameSchema.refine((name) => !taken.has(uriKey(name)), "another dictionary answers to this name"),
    format: z.enum(DICTIONARY_FORMATS),
    start: z.enum(BUILT_IN_DICTIONARIES).optional(),
  });

  async function create({ name, format, start }: z.output<typeof schema>) {
    const content = draft ?? (start ? (await openOrigin(client, start)).draft : emptyDraft(name));
    const { id } = await saveCopy(content, name, format);
    toast.done(`Saved ${name}.`);
    router[draft ? "replace" : "push"](paths.dictionary({ id, at }));
  }

  return (
    <FormDialog
      title={draft ? "Save as a new dictionary" : "New dictionary"}
      action={draft ? "Save" : "Create"}
      schema={schema}
      onSubmit={create}
      onClose={onClose}
    >
      <TextField name="name" label="Name" hint="What services and #dictionary call it." autoComplete="off" />
      {!draft && <SelectField name="start" label="Start from" options={STARTS} defaultValue="" />}
      <SelectField name="format" label="Format" options={FORMATS} defaultValue="xml" />
    </FormDialog>
  );
}
