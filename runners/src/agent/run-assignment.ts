import type { Assignment, Outcome } from "@tarpon/shared/contracts";
import { compileMatrix } from "@tarpon/shared/matrix";
import { messageOf } from "@tarpon/shared/problems";
import { runMatrix } from "../engine/index.ts";
import type { Environments } from "./environments.ts";
import type { Lease } from "./lease.ts";
import { RunMessages } from "./messages/index.ts";
import { fetchPinned } from "./pinned-files.ts";
import { Recording } from "./recording.ts";
import type { Session } from "./session.ts";

type Ending = Omit<Outcome, "messages">;

async function execute(session: Session, assignment: Assignment, lease: Lease, held: Environments): Promise<Ending> {
  const { services, options, environmentName } = assignment;
  const matrix = await fetchPinned(session, assignment.matrix);
  const { environment, dictionaries } = await held.prepare(assignment);
  const messages = await RunMessages.open(session, lease, assignment);
  const recording = new Recording(session, lease, messages);
  const compilation = compileMatrix(matrix, { services, dictionaries, options });
  // No `machine`: a tenant's matrix runs no script and opens no file here.
  const { status, cases, problems } = await runMatrix({
    compilation,
    environment,
    environmentName,
    options,
    control: lease.control,
    history: messages.history,
    listeners: [recording],
  });
  return {
    status: status === "NONE" ? "RUN_FAILED" : status,
    cases: cases.length,
    problems: [...dictionaries.warnings, ...problems, ...messages.warnings],
  };
}

/** Runs a leased run and records how it ended. Never throws. */
export async function runAssignment(session: Session, assignment: Assignment, lease: Lease, held: Environments) {
  const { runId, scope } = assignment;
  const ending = await execute(session, assignment, lease, held).catch(
    (error): Ending => ({
      status: "NOT_STARTED",
      cases: 0,
      problems: [{ severity: "error", message: messageOf(error) }],
    }),
  );
  // Services that came with the run go before it ends, so that whoever waits for it finds their ports free.
  if (scope === runId) await held.close(scope);
  await lease.finish(ending).catch((error) => session.logError(`recording the end of run ${runId}`, error));
  RunMessages.release(session, runId);
}
