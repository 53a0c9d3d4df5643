import { type Environment, runOptionsSchema, type StoredDocument } from "@tarpon/shared/contracts";
import { Play } from "lucide-react";
import { z } from "zod";
import { useStartRun } from "@/features/start-run.ts";
import { Button } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { CheckboxField, TextField } from "@/ui/fields.tsx";
import { Form } from "@/ui/form.tsx";

const ticked = z.stringbool().default(false);

const formSchema = z
  .object({
    range: runOptionsSchema.shape.range,
    continueCases: ticked,
    continueOnFailed: ticked,
    skipOptional: ticked,
  })
  .transform(({ continueCases, ...options }) => ({ ...options, bail: !continueCases }));

interface Props {
  matrix: StoredDocument;
  environment: Environment;
  onClose(): void;
}

export function RunOptionsDialog({ matrix, environment, onClose }: Props) {
  const startRun = useStartRun();
  return (
    <Dialog title={`Run ${matrix.name}`} description={`In the environment ${environment.name}.`} onClose={onClose}>
      <Form
        schema={formSchema}
        onSubmit={(options) => startRun(matrix.id, environment.id, options)}
        footer={(busy) => (
          <DialogActions>
            <Button type="submit" variant="primary" icon={Play} busy={busy}>
              Run
            </Button>
          </DialogActions>
        )}
      >
        <TextField name="range" label="Cases" placeholder="All" hint="By position, such as 1,3-4,7-" />
        <CheckboxField
          name="continueCases"
          label="Continue if failed"
          hint="Go on to the next case after one fails."
          defaultChecked
        />
        <CheckboxField
          name="continueOnFailed"
          label="Finish a failed case"
          hint="Run its remaining rows too. The case still fails."
        />
        <CheckboxField name="skipOptional" label="Skip optional rows" hint="Those whose #execute is O." />
      </Form>
    </Dialog>
  );
}
