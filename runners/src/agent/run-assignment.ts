import { rankingModelSchema } from "@tarpon/shared/analysis";
import type { Assignment, Outcome } from "@tarpon/shared/contracts";
import { compileMatrix } from "@tarpon/shared/matrix";
import { messageOf } from "@tarpon/shared/problems";
import { LINGER_MILLIS, runMatrix } from "../engine/index.ts";
import type { Environments } from "./environments.ts";
import type { Lease } from "./lease.ts";
import { RunMessages } from "./messages/index.ts";
import { fetchPinned } from "./pinned-files.ts";
import { Recording } from "./recording.ts";
import type { Session } from "./session.ts";

type Ending = Omit<Outcome, "messages">;

/** Unlike `Promise.all`, it leaves nothing under way when one fails. */
async function allOf<Work extends Promise<unknown>[]>(...work: Work) {
  await Promise.allSettled(work);
  return Promise.all(work);
}

async function execute(
  session: Session,
  assignment: Assignment,
  lease: Lease,
  environments: Environments,
): Promise<Ending> {
  const { services, options, environmentName, ownServices, autostart, holdIfNotStarted: holds } = assignment;
  const [{ held, needed }, matrix, messages] = await allOf(
    environments.prepare(assignment),
    fetchPinned(session, assignment.matrix),
    RunMessages.open(session, lease, assignment),
  );
  const { environment, dictionaries } = held;
  const compilation = compileMatrix(matrix, { services, dictionaries, options, plugins: session.plugins });
  const { services: named = [], startedServices = [] } = compilation.program ?? {};
  const recording = new Recording(session, lease, messages);
  const awaited = named.filter((name) => !startedServices.includes(name));
  const { status, cases, problems } = await runMatrix({
    compilation,
    environment,
    environmentName,
    options,
    services: ownServices ?? undefined,
    autostart: autostart && needed,
    beforeCases: autostart ? undefined : () => lease.steering.awaitServices(environment, awaited, { holds }),
    machine: session.machine,
    control: lease.control,
    lingerMillis: LINGER_MILLIS,
    rankingModel: rankingModelSchema.safeParse(assignment.rankingModel).data,
    captureStore: recording.captureStore,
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
export async function runAssignment(
  session: Session,
  assignment: Assignment,
  lease: Lease,
  environments: Environments,
) {
  const { journal, logError } = session;
  const { runId, runNumber, matrix, command } = assignment;
  journal.say("INFO", `Run ${runNumber} started: ${matrix.fileName}`);
  if (command) lease.steering.obey(command);
  const ending = await execute(session, assignment, lease, environments).catch(
    (error): Ending => ({
      status: "NOT_STARTED",
      cases: 0,
      problems: [{ severity: "error", message: messageOf(error) }],
    }),
  );
  journal.say(ending.status === "EXECUTED" ? "INFO" : "WARN", `Run ${runNumber} ended: ${ending.status}`);
  // Before the run ends, so that whoever waits for it finds its own ports free and the statuses up to date.
  await environments.release(assignment);
  await journal.flush();
  await lease.finish(ending).catch((error) => logError(`recording the end of run ${runNumber}`, error));
  RunMessages.release(session, runId);
}
