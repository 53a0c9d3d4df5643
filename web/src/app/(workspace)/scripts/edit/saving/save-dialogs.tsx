import { nameSchema } from "@tarpon/shared/contracts";
import { type SheetFormat, textOf, withoutEmptyEnd } from "@tarpon/shared/matrix/draft";
import type { Problem } from "@tarpon/shared/problems";
import { plural } from "@tarpon/shared/report";
import { z } from "zod";
import { paths } from "@/shell/paths.ts";
import { Button } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { TextField } from "@/ui/fields.tsx";
import { Form } from "@/ui/form.tsx";
import { ErrorNotice } from "@/ui/notice.tsx";
import { ProblemList } from "@/ui/problem-list.tsx";
import { Time } from "@/ui/time.tsx";
import { useStore } from "../state/context.ts";
import { type SaveChoices, type Saving, withFormat } from "./use-saving.ts";

const LISTED_PROBLEMS = 100;
const TREE_LOSS = "Comments, nesting, empty rows and empty columns are not kept, and rows take new line numbers.";
const WORKBOOK_LOSS = "Each cell's text is kept. Formulas, formatting, notes and any other sheets are not.";
const LOSSES: Record<SheetFormat, string> = {
  csv: "The file will be UTF-8, with the text that you see here.",
  xlsx: WORKBOOK_LOSS,
  xls: WORKBOOK_LOSS,
  json: TREE_LOSS,
  yaml: TREE_LOSS,
};

export function SomeProblems({ problems }: { problems: Problem[] }) {
  if (problems.length === 0) return null;
  return (
    <div {...(problems.length > 3 && { tabIndex: 0, className: "max-h-72 overflow-y-auto" })}>
      <ProblemList problems={problems.slice(0, LISTED_PROBLEMS)} file={problems[0]?.file} />
    </div>
  );
}

function NameDialog({ saving }: { saving: Saving }) {
  const { stored, format } = saving.base;
  return (
    <Dialog title={stored ? "Save as another test script" : "Name the test script"} onClose={saving.cancel}>
      <Form
        schema={z.object({ name: nameSchema })}
        onSubmit={({ name }) => saving.saveNamed(name)}
        footer={(busy) => (
          <DialogActions>
            <Button type="submit" variant="primary" busy={busy}>
              Save
            </Button>
          </DialogActions>
        )}
      >
        <TextField
          name="name"
          label="Name"
          autoComplete="off"
          placeholder="orders.csv"
          defaultValue={stored && withFormat(`Copy of ${stored.name}`, format)}
          hint="Its ending chooses the format: .csv, .xlsx, .xls, .json or .yaml."
        />
      </Form>
    </Dialog>
  );
}

/** Whatever the save in hand has to ask. */
export function SaveDialogs({ saving }: { saving: Saving }) {
  const store = useStore();
  const { asking, base, cancel } = saving;
  if (!asking) return null;
  const { question, choices } = asking;
  const answer = (label: string, more: SaveChoices, variant: "primary" | "plain" = "primary") => (
    <Button variant={variant} busy={saving.isSaving} onClick={() => saving.save({ ...choices, ...more })}>
      {label}
    </Button>
  );

  function acceptDamage() {
    store.change(
      store.draft.map((cells) =>
        cells.some((cell) => typeof cell === "object") ? withoutEmptyEnd(cells.map(textOf)) : cells,
      ),
    );
    saving.save(choices);
  }

  switch (question.about) {
    case "name":
      return <NameDialog saving={saving} />;
    case "damage":
      return (
        <Dialog
          wide
          title={`${plural(question.problems.length, "cell")} came damaged from the file`}
          description="Once saved, damage would pass for a sound value. Type each cell again."
          onClose={cancel}
        >
          <SomeProblems problems={question.problems} />
          <DialogActions closeLabel="Go back and mend">
            <Button variant="danger" busy={saving.isSaving} onClick={acceptDamage}>
              Accept the damage and save
            </Button>
          </DialogActions>
        </Dialog>
      );
    case "rewrite": {
      const { format, isPossible, problems } = question;
      const name = format.toUpperCase();
      const own = choices.asCopy ? undefined : base.stored;
      const kept = own && ` Version ${own.version} stays as it is, among the earlier versions.`;
      return (
        <Dialog
          wide={problems.length > 0}
          title={isPossible ? `Saving writes a new ${name} file` : `${name} cannot hold this matrix`}
          description={
            isPossible ? `${LOSSES[format]}${kept ?? ""}` : "Mend it, or save it as CSV, which keeps every row."
          }
          onClose={cancel}
        >
          <SomeProblems problems={problems} />
          <DialogActions>
            {(!isPossible || LOSSES[format] === TREE_LOSS) &&
              answer("Save as CSV", { format: "csv", rewrites: true }, isPossible ? "plain" : "primary")}
            {isPossible && answer(`Save as ${name}`, { rewrites: true })}
          </DialogActions>
        </Dialog>
      );
    }
    case "conflict": {
      const { latest } = question;
      const description = latest ? (
        <>
          Version {latest.version} was saved <Time at={latest.updatedAt} />, and your edits do not include its changes.
          If you save over it, it stays among the earlier versions.{" "}
          <a className="link" href={paths.editor(latest.id)} target="_blank" rel="noopener">
            See it in a new tab
          </a>
          .
        </>
      ) : (
        "Your edits are still here, and can be saved as a new test script."
      );
      return (
        <Dialog
          wide
          title={latest ? `${latest.name} has changed since you opened it` : `${base.stored?.name} has been deleted`}
          description={description}
          onClose={cancel}
        >
          <DialogActions>
            {answer("Save under another name…", { asCopy: true }, "plain")}
            {answer(latest ? `Save as version ${latest.version + 1}` : "Save it again", { over: latest?.version ?? 0 })}
          </DialogActions>
        </Dialog>
      );
    }
    case "failure":
      return (
        <Dialog
          wide
          title="Not saved"
          description="Your edits are still here. You can also download them from the menu."
          onClose={cancel}
        >
          <ErrorNotice error={question.error} />
          <DialogActions closeLabel="Close">
            {answer("Save under another name…", { asCopy: true, name: undefined }, "plain")}
            {answer("Try again", {})}
          </DialogActions>
        </Dialog>
      );
  }
}
