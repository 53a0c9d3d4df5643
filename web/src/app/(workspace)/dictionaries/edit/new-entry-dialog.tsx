import { nameSchema } from "@tarpon/shared/contracts";
import {
  addEntry,
  addFixField,
  addFixMessage,
  attributeOf,
  type Draft,
  FIX_MESSAGE_KINDS,
  FIX_TYPES,
  fieldWithTag,
  isFixDraft,
  SCALAR_TYPES,
  type Section,
} from "@tarpon/shared/dictionary/editing";
import type { ReactNode } from "react";
import { z } from "zod";
import { SelectField, TextField } from "@/ui/fields.tsx";
import { FormDialog } from "@/ui/form-dialog.tsx";
import { useEditor } from "./editor-state.ts";

const optionsOf = (values: readonly string[]) => values.map((value) => ({ value, label: value }));
const TAG = /^[1-9]\d{0,8}$/;

interface Props<Values> {
  section: Section;
  /** Of the fields besides the name. */
  schema: z.ZodType<Values>;
  create(draft: Draft, name: string, values: Values): Draft;
  children?: ReactNode;
}

function NewEntryDialog<Values>({ section, schema, create, children }: Props<Values>) {
  const { draft, view, apply, ask } = useEditor();
  const noun = section === "fields" ? "field" : "message";
  const isFree = (name: string) => draft[section].every((entry) => entry.name !== name);
  const whole = z.object({ name: nameSchema.refine(isFree, `there is already such a ${noun}`) }).and(schema);

  async function submit(values: z.output<typeof whole>) {
    apply((now) => create(now, values.name, values), { select: [draft.nextKey] });
    view.replace({ search: undefined });
  }

  return (
    <FormDialog title={`New ${noun}`} action="Create" schema={whole} onSubmit={submit} onClose={() => ask(undefined)}>
      <TextField name="name" label="Name" autoComplete="off" />
      {children}
    </FormDialog>
  );
}

export function NewFieldDialog() {
  const { draft } = useEditor();
  if (!isFixDraft(draft)) {
    return (
      <NewEntryDialog
        section="fields"
        schema={z.object({ type: z.enum(SCALAR_TYPES) })}
        create={(now, name, { type }) => addEntry(now, "fields", { name, type })}
      >
        <SelectField name="type" label="Type" options={optionsOf(SCALAR_TYPES)} defaultValue="String" />
      </NewEntryDialog>
    );
  }
  const tag = z
    .string()
    .trim()
    .regex(TAG, "must be a whole number above 0")
    .superRefine((text, context) => {
      const owner = fieldWithTag(draft, text);
      if (owner) context.addIssue(`this is the tag of ${owner.name}`);
    });
  return (
    <NewEntryDialog
      section="fields"
      schema={z.object({ tag, fixType: z.string() })}
      create={(now, name, values) => addFixField(now, name, values.tag, values.fixType)}
    >
      <TextField name="tag" label="Tag" inputMode="numeric" autoComplete="off" />
      <SelectField
        name="fixType"
        label="FIX type"
        options={optionsOf([...FIX_TYPES.keys()].sort())}
        defaultValue="STRING"
      />
    </NewEntryDialog>
  );
}

export function NewMessageDialog() {
  const { draft } = useEditor();
  if (!isFixDraft(draft)) {
    return (
      <NewEntryDialog
        section="messages"
        schema={z.object({})}
        create={(now, name) => addEntry(now, "messages", { name })}
      />
    );
  }
  const schema = z
    .object({ kind: z.enum(FIX_MESSAGE_KINDS), code: z.string().trim().default("") })
    .superRefine(({ kind, code }, context) => {
      const complain = (message: string) => context.addIssue({ code: "custom", path: ["code"], message });
      const owner = draft.messages.find((message) => attributeOf(draft, message, "MessageType") === code);
      if (kind === "Message" && (!code || owner)) complain(owner ? `this is the type of ${owner.name}` : "required");
      if (kind === "Group" && !fieldWithTag(draft, code)) complain("no field has this tag: create the counter first");
    });
  return (
    <NewEntryDialog
      section="messages"
      schema={schema}
      create={(now, name, { kind, code }) => addFixMessage(now, name, kind, code)}
    >
      <SelectField name="kind" label="Kind" options={optionsOf(FIX_MESSAGE_KINDS)} defaultValue="Message" />
      <TextField
        name="code"
        label="MsgType or counter"
        hint="A message's MsgType(35), or the tag that counts a group's entries. A component has neither."
        autoComplete="off"
      />
    </NewEntryDialog>
  );
}
