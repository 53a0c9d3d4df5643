import { MAX_OUTLINED_CASES, MAX_OUTLINED_STEPS, type OutlinedCase, shortText } from "@tarpon/shared/contracts";
import type { Sheet } from "@tarpon/shared/files";

const LONGEST_CELL = 200;

/** The first cases of a recorded matrix, for a look before it is saved. */
export function outlineOf({ header, rows }: Sheet): OutlinedCase[] {
  const cases: OutlinedCase[] = [];
  let open: OutlinedCase | undefined;
  for (const { number, cells } of rows) {
    const cell = (column: string) => shortText(cells[header.cells.indexOf(column)] ?? "", LONGEST_CELL);
    const action = cell("#action");
    if (action.toLowerCase() === "test case start") {
      if (cases.length === MAX_OUTLINED_CASES) break;
      open = { row: number, id: cell("#id"), description: cell("#description"), rows: 1, steps: [] };
      cases.push(open);
    } else if (open) {
      open.rows++;
      const step = { action, service: cell("#service_name"), messageType: cell("#message_type") };
      if (action && step.messageType && open.steps.length < MAX_OUTLINED_STEPS) open.steps.push(step);
      if (action.toLowerCase() === "test case end") open = undefined;
    }
  }
  return cases;
}
