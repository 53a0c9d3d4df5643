import type { ReactNode } from "react";
import type { z } from "zod";
import { Button } from "./button.tsx";
import { Dialog, DialogActions } from "./dialog.tsx";
import { Form } from "./form.tsx";

interface Props<Values> {
  title: string;
  description?: string;
  action: string;
  schema: z.ZodType<Values>;
  onSubmit(values: Values): Promise<unknown>;
  onClose(): void;
  children: ReactNode;
}

/** A few fields and one button. It closes once they are saved. */
export function FormDialog<Values>({ action, schema, onSubmit, children, ...dialog }: Props<Values>) {
  const footer = (busy: boolean) => (
    <DialogActions>
      <Button type="submit" variant="primary" busy={busy}>
        {action}
      </Button>
    </DialogActions>
  );
  return (
    <Dialog {...dialog}>
      <Form schema={schema} onSubmit={(values) => onSubmit(values).then(dialog.onClose)} footer={footer}>
        {children}
      </Form>
    </Dialog>
  );
}
