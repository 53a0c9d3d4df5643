import { Form as BaseForm } from "@base-ui/react/form";
import { useMutation } from "@tanstack/react-query";
import { type FormEvent, type ReactNode, useState } from "react";
import type { z } from "zod";
import { ErrorNotice } from "./notice.tsx";

interface FormProps<Values> {
  /** Takes the fields' text by name; an empty field is absent. Its complaints are shown under the fields. */
  schema: z.ZodType<Values>;
  /** A rejection is shown in the form, which keeps what was typed. */
  onSubmit(values: Values): Promise<unknown>;
  footer(busy: boolean): ReactNode;
  children?: ReactNode;
}

export const asSentence = (text: string) => `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/\.$/, "")}.`;

export function Form<Values>({ schema, onSubmit, footer, children }: FormProps<Values>) {
  const [fieldErrors, setFieldErrors] = useState<Record<string, string>>({});
  const submission = useMutation({ mutationFn: onSubmit, meta: { showsError: true } });

  function submit(event: FormEvent<HTMLFormElement>) {
    event.preventDefault();
    if (submission.isPending) return;
    const typed = Object.fromEntries([...new FormData(event.currentTarget)].filter(([, text]) => text !== ""));
    const parsed = schema.safeParse(typed);
    const complaints = (parsed.error?.issues ?? []).map(({ path, message }) => {
      const name = String(path[0]);
      return [name, name in typed ? asSentence(message) : "Required."];
    });
    setFieldErrors(Object.fromEntries(complaints));
    if (parsed.success) submission.mutate(parsed.data);
  }

  return (
    <BaseForm errors={fieldErrors} onSubmit={submit} className="flex flex-col gap-4">
      {children}
      {submission.error && <ErrorNotice error={submission.error} />}
      {footer(submission.isPending)}
    </BaseForm>
  );
}
