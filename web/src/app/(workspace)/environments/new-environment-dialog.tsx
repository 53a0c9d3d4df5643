import { nameSchema } from "@tarpon/shared/contracts";
import { z } from "zod";
import { api, bodyOf } from "@/api/client.ts";
import { Button } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { TextField } from "@/ui/fields.tsx";
import { Form } from "@/ui/form.tsx";

const formSchema = z.object({ name: nameSchema });

export function NewEnvironmentDialog({ onCreated, onClose }: { onCreated(id: string): void; onClose(): void }) {
  async function create(json: z.output<typeof formSchema>) {
    const { id } = await bodyOf(api.environments.$post({ json }));
    onCreated(id);
    onClose();
  }

  return (
    <Dialog title="New environment" description="It holds the connections to one system under test." onClose={onClose}>
      <Form
        schema={formSchema}
        onSubmit={create}
        footer={(busy) => (
          <DialogActions>
            <Button type="submit" variant="primary" busy={busy}>
              Create
            </Button>
          </DialogActions>
        )}
      >
        <TextField name="name" label="Name" placeholder="uat" autoComplete="off" />
      </Form>
    </Dialog>
  );
}
