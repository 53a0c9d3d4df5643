import { useQueries } from "@tanstack/react-query";
import { type Environment, MAX_CHECKED_STATICS, type StoredDocument } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { Play } from "lucide-react";
import { useState } from "react";
import type { z } from "zod";
import { matrixCheckQuery } from "@/api/queries.ts";
import { Button } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { CheckboxField, SelectField, TextField } from "@/ui/fields.tsx";
import { Form } from "@/ui/form.tsx";
import { Notice } from "@/ui/notice.tsx";
import { CaseChoice, type ChosenCases } from "./run-cases.tsx";
import { runFormSchema, type StaticOverride, staticsOf } from "./run-form.ts";
import { StaticOverrides } from "./run-statics.tsx";
import { useStartRuns } from "./start-run.ts";

/** Each is compiled to learn the names of its statics. */
const CHECKED_MATRICES = 5;
const WORKSPACE_DEFAULT = { value: "", label: "As the workspace says" };

type Matrix = Pick<StoredDocument, "id" | "name" | "version">;

interface Props {
  /** Each runs at the version given. */
  matrices: readonly Matrix[];
  environment: Pick<Environment, "id" | "name">;
  /** The cases that are ticked at first, such as `2,4-5`. */
  range?: string;
  onClose(): void;
}

/** Asks for a run's options, queues a run of each matrix, and leaves for the run or the queue. */
export function RunDialog({ matrices, environment, range: firstRange = "", onClose }: Props) {
  const startRuns = useStartRuns();
  const [range, setRange] = useState<ChosenCases>(firstRange);
  const [skipOptional, setSkipOptional] = useState(false);
  const [overrides, setOverrides] = useState<StaticOverride[]>([]);
  const checks = useQueries({
    queries: matrices
      .slice(0, CHECKED_MATRICES)
      .map((matrix) => matrixCheckQuery(matrix, environment.id, { skipOptional })),
  }).map(({ data }) => data);
  const statics = new Map(checks.flatMap((check) => check?.statics ?? []).map((each) => [each.name, each]));
  const knowsEveryStatic =
    checks.length === matrices.length &&
    checks.every((check) => check?.valid && check.statics.length < MAX_CHECKED_STATICS);
  const [single] = matrices.length === 1 ? matrices : [];
  const faulty = matrices.find((_, index) => checks[index]?.valid === false);

  async function start({ options, ...choices }: z.output<typeof runFormSchema>) {
    if (range === null) throw new Error("Tick at least one case.");
    const chosen = { ...options, range, skipOptional, statics: staticsOf(overrides) };
    await startRuns(matrices, environment.id, { ...choices, options: chosen });
  }

  return (
    <Dialog
      wide
      title={`Run ${single?.name ?? plural(matrices.length, "test script")}`}
      description={`In the environment ${environment.name}.`}
      onClose={onClose}
    >
      <Form
        schema={runFormSchema}
        onSubmit={start}
        footer={(busy) => (
          // The offset undoes the padding around a dialog, so that Run stays in sight on a low screen.
          <div className="sticky -bottom-[10dvh] -m-5 mt-0 rounded-b-lg border-t bg-raised px-5 pt-2 pb-3">
            <DialogActions>
              <Button type="submit" variant="primary" icon={Play} busy={busy}>
                Run
              </Button>
            </DialogActions>
          </div>
        )}
      >
        {faulty && (
          <Notice tone="warn">
            {faulty.name} has errors in {environment.name}. Run lists those that stand in the way.
          </Notice>
        )}
        <CaseChoice check={single && checks[0]?.valid ? checks[0] : undefined} range={range} onChange={setRange} />
        <StaticOverrides
          offered={[...statics.values()]}
          isComplete={knowsEveryStatic}
          overrides={overrides}
          onChange={setOverrides}
        />
        <div className="grid gap-x-6 gap-y-2.5 sm:grid-cols-2">
          <CheckboxField
            name="continueCases"
            label="Continue if failed"
            hint="Go on to the next case after one fails."
            defaultChecked
          />
          <CheckboxField
            name="autostart"
            label="Start the services"
            hint="Otherwise the run waits until they are up."
            defaultChecked
          />
          <CheckboxField name="continueOnFailed" label="Finish a failed case" hint="Run its remaining rows too." />
          <CheckboxField name="paused" label="Start paused" hint="To step through it row by row." />
          <CheckboxField
            name="skipOptional"
            label="Skip optional rows"
            hint="Those whose #execute is O."
            onChange={setSkipOptional}
          />
          <CheckboxField name="askForContinue" label="Ask for continue" hint="Wait at each AskForContinue row." />
          <CheckboxField name="capture" label="Capture traffic" hint="For Wireshark, with secrets masked." />
        </div>
        <MoreOptions />
      </Form>
    </Dialog>
  );
}

function MoreOptions() {
  return (
    <details className="group">
      <summary className="w-fit rounded font-medium text-muted hover:text-ink group-has-data-invalid:text-bad">
        Tags, comparison and encoding
      </summary>
      <div className="mt-3 grid gap-x-6 gap-y-3 sm:grid-cols-2">
        <div className="col-span-full">
          <TextField name="tags" label="Tags" placeholder="nightly, release 4.2" autoComplete="off" />
        </div>
        <SelectField
          name="failUnexpected"
          label="Fail unexpected"
          hint="Where #fail_unexpected is blank."
          options={[
            WORKSPACE_DEFAULT,
            { value: "N", label: "N: ignore other fields" },
            { value: "Y", label: "Y: fail on other plain fields" },
            { value: "A", label: "A: also on groups and entries" },
          ]}
        />
        <TextField
          name="precision"
          label="Precision"
          placeholder={WORKSPACE_DEFAULT.label}
          hint="How far apart equal decimals may be."
        />
        <SelectField
          name="similarOrder"
          label="Similar messages"
          options={[
            WORKSPACE_DEFAULT,
            { value: "nearest", label: "Nearest first" },
            { value: "arrival", label: "In order of arrival" },
          ]}
        />
        <TextField name="encoding" label="Character set of the file" placeholder="Detected" />
      </div>
    </details>
  );
}
