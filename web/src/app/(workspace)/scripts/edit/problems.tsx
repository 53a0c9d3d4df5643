import type { PlacedProblem } from "@tarpon/shared/matrix/assist";
import { plural } from "@tarpon/shared/report";
import clsx from "clsx";
import { ChevronDown, ChevronUp, LoaderCircle } from "lucide-react";
import { memo, useState } from "react";
import { useKeys } from "@/shell/shortcuts.ts";
import { IconButton } from "@/ui/button.tsx";
import { TONES, type Tone } from "@/ui/tones.ts";
import { RowList } from "./row-list.tsx";
import { useEditorState, useStore } from "./state/context.ts";

interface Props {
  /** Undefined until the first check has ended. */
  problems?: readonly PlacedProblem[];
  failure?: Error | null;
  environment?: string;
  /** Nothing has been typed into a new matrix yet. */
  isBlank: boolean;
}

function summaryOf({ problems, failure, environment, isBlank }: Props): [Tone | undefined, string] {
  if (isBlank) return ["info", "Type an action such as send, or paste rows from a spreadsheet. Ctrl+Space suggests."];
  if (failure) return ["bad", `Could not check the matrix. ${failure.message}`];
  if (!problems) return [undefined, "Checking…"];
  const errors = problems.filter(({ severity }) => severity === "error").length;
  const warnings = problems.length > errors ? plural(problems.length - errors, "warning") : "";
  if (errors) return ["bad", `Cannot run in ${environment}: ${plural(errors, "error")}${warnings && `, ${warnings}`}`];
  return [warnings ? "warn" : "good", `Ready to run in ${environment}${warnings && `, with ${warnings}`}`];
}

const placeOf = ({ cell, file, row, line, column }: PlacedProblem) =>
  [!cell && file, row && `row ${row}`, line && `line ${line}`, column].filter(Boolean).join(", ");

/** The verdict of the check, and below it each problem with a way to its cell. */
export const Problems = memo(function Problems(props: Props) {
  const store = useStore();
  const { problems = [] } = props;
  const [isOpen, setOpen] = useState(true);
  const current = useEditorState(({ selection: { cursor } }) =>
    problems.findIndex(({ cell }) => cell?.row === cursor.row && cell.column === cursor.column),
  );
  const [tone, summary] = summaryOf(props);
  const Icon = tone ? TONES[tone].icon : LoaderCircle;

  function open(problem: PlacedProblem, leavesList: boolean) {
    if (problem.cell) store.goTo(problem.cell);
    if (leavesList) store.view?.focus();
  }

  useKeys((event) => {
    if (event.key !== "F8") return;
    event.preventDefault();
    const { row, column } = store.state.selection.cursor;
    const by = event.shiftKey ? -1 : 1;
    const ahead = ({ cell }: PlacedProblem) => (cell ? by * (cell.row - row || cell.column - column) : 0);
    const inOrder = problems
      .filter(({ cell }) => cell)
      .sort(({ cell: a }, { cell: b }) => (a && b ? by * (a.row - b.row || a.column - b.column) : 0));
    const next = inOrder.find((problem) => ahead(problem) > 0) ?? inOrder[0];
    if (next) open(next, true);
  });

  return (
    <section aria-label="Check" className="flex shrink-0 flex-col border-t">
      <div className="flex h-7.5 items-center gap-2 bg-panel pr-2 pl-3 text-xs">
        <Icon className={clsx("size-3.5 shrink-0", tone ? TONES[tone].text : "text-muted motion-safe:animate-spin")} />
        <p role="status" className="flex-1 truncate font-medium">
          {summary}
        </p>
        {problems.length > 0 && (
          <>
            <span className="text-muted">F8 goes to the next</span>
            <IconButton
              icon={isOpen ? ChevronDown : ChevronUp}
              label={isOpen ? "Hide the problems" : "Show the problems"}
              onClick={() => setOpen(!isOpen)}
            />
          </>
        )}
      </div>
      {isOpen && problems.length > 0 && (
        <RowList
          label="Problems"
          items={problems}
          current={current}
          height={26}
          className="max-h-33 border-t"
          onOpen={open}
        >
          {(problem) => {
            const { icon: Mark, text } = TONES[problem.severity === "error" ? "bad" : "warn"];
            return (
              <div className="flex gap-2 px-3 py-0.75">
                <Mark role="img" aria-label={problem.severity} className={clsx("mt-0.75 size-3.5 shrink-0", text)} />
                <span className="w-51 shrink-0 truncate font-mono text-muted text-xs/5">{placeOf(problem)}</span>{" "}
                <span className="wrap-anywhere min-w-0">{problem.message}</span>
              </div>
            );
          }}
        </RowList>
      )}
    </section>
  );
});
