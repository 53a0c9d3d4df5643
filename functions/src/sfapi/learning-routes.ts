import { rank } from "@tarpon/shared/analysis";
import { idSchema } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { and, eq, inArray } from "drizzle-orm";
import { Hono } from "hono";
import { z } from "zod";
import { type Choice, candidatesOf, Failures } from "../analysis/failures.ts";
import { marksOfRun, removeMarks, setMarks } from "../analysis/marks.ts";
import { readModel } from "../analysis/model.ts";
import { TRAINING_ZIP_NAME, trainingZip } from "../analysis/training-zip.ts";
import { marks } from "../db/schema/index.ts";
import type { ApiEnv } from "../http/routing.ts";
import { findRunRow } from "../runs/runs.ts";
import { deliver, empty } from "./answers.ts";
import { type Call, changing, checked, integerOf, reading } from "./call.ts";
import { Refusal } from "./refusals.ts";
import { runNumbered } from "./runs.ts";

// A token is a run's id, and an `actionId` is the action's `id` in reportData: its position in its case.

const MAX_MARKS_AT_ONCE = 100;
const ADVICE = "POST /api/v1/marks/download makes it as a job.";

const descriptorsSchema = z
  .array(z.object({ actionId: z.int().min(0), messageId: z.int().min(0) }))
  .max(MAX_MARKS_AT_ONCE);
type Descriptor = z.output<typeof descriptorsSchema>[number];

async function dump(call: Call) {
  const { contents, written } = trainingZip(call.tenant, () => call.checkTime(ADVICE));
  const response = await deliver(call, {
    name: TRAINING_ZIP_NAME,
    contentType: "application/octet-stream",
    contents,
    advice: ADVICE,
  });
  return { response, written };
}

const getDump = reading(async (call) => (await dump(call)).response);

/** Only what the zip holds is removed, and only once it is whole. */
const takeDump = changing(
  "Reset the ranking",
  async (call) => {
    const { response, written } = await dump(call);
    call.concerns(plural(await removeMarks(call.tenant, inArray(marks.position, written)), "mark"));
    return response;
  },
  { least: "admin", destroys: true },
);

function numberIn(call: Call, parameter: string): number {
  const number = integerOf(call.text(parameter) ?? "");
  if (number === undefined) throw new Refusal(`Parameter '${parameter}' must be a whole number`);
  return number;
}

async function runIdOf(call: Call, token = call.which): Promise<string> {
  if (!idSchema.safeParse(token).success) throw new Refusal("The token is not one from machinelearning/v2/init.");
  return (await call.tenant.transaction((tx) => findRunRow(tx, token))).id;
}

const descriptorsOf = async (call: Call, runId: string): Promise<Descriptor[]> =>
  (await marksOfRun(call.tenant, runId)).map(({ action, messageId }) => ({ actionId: action, messageId }));

/** The link is only read, never followed. */
const init = reading(async (call) => {
  const link = call.text("reportLink") ?? "";
  const [, number] = /testscriptruns\/(\d+)/.exec(link) ?? [];
  const id = number
    ? (await runNumbered(call.tenant, number))?.id
    : /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/i.exec(link)?.[0];
  if (!id) {
    const rootCause = "Give a link such as testscriptruns/12?action=reportzip, or that of the run's page.";
    throw new Refusal("Parameter 'reportLink' names no run of this workspace", { rootCause });
  }
  const token = await runIdOf(call, id);
  return Response.json({ token, active: await descriptorsOf(call, token) });
});

const predict = reading(async (call) => {
  const [order, token] = [numberIn(call, "testCaseId"), await runIdOf(call)];
  const failures = await Failures.of(call.tenant, token);
  const model = await call.tenant.transaction(readModel);
  const predictions = [];
  for await (const [actionId, action] of failures.inCase(order)) {
    call.checkTime("The case has too many failures.");
    const { ranked, best } = rank(candidatesOf(action), model);
    for (const { candidate, probability } of ranked) {
      const isBest = candidate === best;
      const predictedClassProbability = isBest ? probability : 1 - probability;
      predictions.push({
        actionId,
        messageId: candidate.messageId,
        classValue: String(isBest),
        predictedClassProbability,
      });
    }
  }
  return Response.json({ token, predictions, userMarks: await descriptorsOf(call, token) });
});

/** The message tells the case: one that it came too late for, or else the one that holds it. */
async function choiceOf(failures: Failures, { actionId, messageId }: Descriptor): Promise<Choice> {
  const { summary, parts } = failures.report;
  const amended = summary.cases.filter(({ amendments }) =>
    amendments?.some(({ candidate }) => candidate.messageId === messageId),
  );
  const holding = parts.filter(({ messageIds: ids }) => ids && ids[0] <= messageId && messageId <= ids[1]);
  for (const { order } of [...amended, ...holding]) {
    const action = await failures.at(order, actionId);
    if (action && (await failures.messageFor(order, action, messageId))) return { order, action: actionId, messageId };
  }
  throw new Refusal(`No case has both the message ${messageId} and a failed action ${actionId}.`);
}

function jsonOf(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString());
  } catch {
    throw new Refusal('Send a JSON list such as [{"actionId": 2, "messageId": 7}].');
  }
}

const mark = changing("Mark a message", async (call) => {
  const descriptors = checked(descriptorsSchema, jsonOf(await call.body()));
  const failures = await Failures.of(call.tenant, await runIdOf(call));
  const choices: Choice[] = [];
  for (const descriptor of descriptors) choices.push(await choiceOf(failures, descriptor));
  const saved = await setMarks(call.tenant, failures, choices, call.caller.actor.name);
  call.concerns(`#${failures.run.number}: ${plural(saved.length, "mark")}`);
  return empty();
});

const unmark = changing("Unmark a message", async (call) => {
  const [action, messageId] = [numberIn(call, "actionId"), numberIn(call, "messageId")];
  const runId = await runIdOf(call);
  await removeMarks(call.tenant, and(eq(marks.runId, runId), eq(marks.action, action), eq(marks.messageId, messageId)));
  return empty();
});

export const learningRoutes = new Hono<ApiEnv>()
  .basePath("/machinelearning")
  .get("/get_dump", (c) => (c.req.query("remove")?.toLowerCase() === "true" ? takeDump(c) : getDump(c)))
  .get("/v2/init", init)
  .get("/v2/:which", predict)
  .put("/v2/:which", mark)
  .delete("/v2/:which", unmark);
