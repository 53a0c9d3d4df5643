import { plural } from "@tarpon/shared/report";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { ProblemList } from "@/ui/problem-list.tsx";
import { describeImport, type ImportOutcome } from "./import-outcome.ts";

export function ImportProblems({ outcome, noun, onClose }: { outcome: ImportOutcome; noun: string; onClose(): void }) {
  return (
    <Dialog
      wide
      title={describeImport(outcome, noun)}
      description={`Tarpon found ${plural(outcome.problems.length, "problem")}.`}
      onClose={onClose}
    >
      <ProblemList problems={outcome.problems} />
      <DialogActions closeLabel="Close" />
    </Dialog>
  );
}
