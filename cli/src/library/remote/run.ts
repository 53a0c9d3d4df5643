import { randomUUID } from "node:crypto";
import { type ApiClient, Refusal } from "@tarpon/shared/client";
import { type BigButton, type BigButtonView, bigButtonSchema, newBigButtonSchema } from "@tarpon/shared/contracts";
import { reportFolders, verdictOfLibrary } from "@tarpon/shared/library";
import { hasErrors, messageOf, type Problem } from "@tarpon/shared/problems";
import type { LibraryFlags } from "../../commands/library.ts";
import { BAD_INPUT, CommandError } from "../../output.ts";
import { connect } from "../../remote/connect.ts";
import { stoppedOnInterrupt } from "../../signals.ts";
import { type LibraryJob, placeholdersFrom } from "../inputs.ts";
import { Ledger } from "../ledger.ts";
import type { Ending } from "../result.ts";
import { Follower, viewOf } from "./follow.ts";
import { uploadLibrary } from "./upload.ts";

/** The key lets a request whose answer was lost be repeated. */
function startOptionsOf({ tag, capture, idempotencyKey = randomUUID() }: LibraryFlags) {
  const { data, error } = newBigButtonSchema
    .omit({ libraryId: true })
    .safeParse({ tags: tag, capture, idempotencyKey });
  if (data) return data;
  const faults = error.issues.map(
    ({ path, message }) => `--${path[0] === "tags" ? "tag" : "idempotency-key"}: ${message}`,
  );
  throw new CommandError(faults.join("\n"), BAD_INPUT);
}

/** What only the platform can know, such as a variable set that the workspace lacks. */
function newAmong(found: readonly Problem[], { problems: known, inputs }: LibraryJob): Problem[] {
  return found
    .map(({ severity, row, line, message }) => ({ severity, file: inputs.csv.name, row: row ?? line, message }))
    .filter(
      ({ row, severity }) =>
        severity === "error" && !known.some((each) => each.severity === "error" && each.row === row),
    );
}

function endingOf(view: BigButtonView, byUser: boolean): Ending {
  if (view.interrupted) return { interruption: { byUser, reason: view.error ?? "The library was interrupted." } };
  const isDisputed = view.outcome === "FAILED" && verdictOfLibrary(view.lists) !== "FAILED";
  return { fault: view.error ?? (isDisputed ? "The platform judged the library to have failed." : undefined) };
}

async function follow(api: ApiClient, started: BigButton, job: LibraryJob, wasStopped: () => boolean): Promise<void> {
  const { id: bigButtonId, number, createdAt } = started;
  const later = `Big Button ${number} may still be going: the portal shows it.`;
  const { executors, lists } = await viewOf(api, bigButtonId).catch((error) => {
    throw new CommandError(`${messageOf(error)} ${later}`);
  });
  // The lists are the platform's: a repeated key may have led to another upload's.
  const named = { reportsFolder: job.inputs.library.reportsFolder, scriptLists: lists };
  const folders = reportFolders(named, placeholdersFrom(new Date(createdAt)));
  const ledger = new Ledger({ executors: executors.map(({ name }) => name), lists, folders }, job.out, job.flags);
  ledger.note(`Big Button ${number} on ${api.origin}`);
  ledger.report(...job.problems);

  const follower = new Follower(api, bigButtonId, ledger);
  let view: BigButtonView;
  try {
    view = await follower.untilFinished();
  } catch (error) {
    return ledger.close({ bigButtonId, fault: `${messageOf(error)} ${later}` });
  }
  const ending = endingOf(view, wasStopped());
  // Failing that, the ledger's own has the same rows, if perhaps in another order.
  const summary = await api
    .download(`/big-buttons/${bigButtonId}/summary.csv`, (answer) => answer.text())
    .catch(() => undefined);
  ledger.close({ ...ending, bigButtonId, fault: ending.fault ?? follower.unsaved }, summary);
}

/** Gives the platform's problems when it refuses the library. */
export async function runRemotely(server: string, job: LibraryJob): Promise<Problem[] | undefined> {
  const options = startOptionsOf(job.flags);
  const api = await connect(server, job.flags.patience);
  let wasStopped = false;
  let started: BigButton;
  try {
    const { id: libraryId, problems } = await uploadLibrary(api, job.inputs);
    job.problems.push(...newAmong(problems, job));
    started = await stoppedOnInterrupt(
      api.post("/big-buttons", { ...options, libraryId }, bigButtonSchema),
      ({ id }) => {
        wasStopped = true;
        return api.post(`/big-buttons/${id}/interrupt`, {}, bigButtonSchema);
      },
    );
  } catch (error) {
    if (error instanceof Refusal && hasErrors(error.problems)) return newAmong(error.problems, job);
    throw error;
  }
  await follow(api, started, job, () => wasStopped);
  return undefined;
}
