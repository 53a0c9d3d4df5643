// Runs trials as matrices against the built-in venue, through the injector.
import { runMatrix } from "@tarpon/runners/engine";
import { Environment } from "@tarpon/runners/services";
import { amended, type Diagnosis, type RankingModel } from "@tarpon/shared/analysis";
import { runOptionsSchema } from "@tarpon/shared/contracts";
import { DictionarySet } from "@tarpon/shared/dictionary";
import { textFile } from "@tarpon/shared/files";
import { compileMatrix } from "@tarpon/shared/matrix";
import type { ActionRecord, RunEvent } from "@tarpon/shared/report";
import Papa from "papaparse";
import { freePort } from "../../test-support/ports.ts";
import { TIMEOUT_MS } from "./faults.ts";
import { type Delivery, Injector } from "./injector.ts";
import { CLIENTS, type Fields } from "./script.ts";
import type { Trial } from "./trials.ts";
import { frameOf } from "./wire.ts";

export interface Failure {
  trial: Trial;
  action: ActionRecord;
  diagnosis: Diagnosis;
  /** The id of the message that the injector spoilt or made up. Absent when it dropped it. */
  meant: number | undefined;
}

/** Why a trial has no failure whose truth is known. */
export type Void = "passed all the same" | "failed on another row" | "mistimed by the machine";

/** Most of a trial is a wait for its timeout, so several matrices run at once, each with a venue of its own. */
const MATRICES = 12;
const LINGER_MS = 1000;
const dictionaries = new DictionarySet();
const FIX = { beginString: "FIX.4.4", dictionaryName: "FIX_4_4" };

function matrixOf(trials: readonly Trial[]) {
  const rows: Fields[] = [];
  const targetRows = trials.map((trial) => {
    const first = rows.push({ "#action": "test case start" }) + 2;
    rows.push(...trial.rows, { "#action": "test case end" });
    return first + trial.targetRow;
  });
  const columns = [...new Set(rows.flatMap(Object.keys))];
  return { file: textFile("faults.csv", Papa.unparse(rows, { columns })), targetRows };
}

async function startVenue(): Promise<{ venue: Environment; port: number }> {
  const port = await freePort();
  const settings = { ...FIX, applicationClassName: "venue", socketAcceptPort: `${port}` };
  const venue = new Environment({ services: [{ name: "venue", type: "FIX-Server", settings }], dictionaries });
  await venue.start("venue");
  return { venue, port };
}

function clientsTo(port: number) {
  const link = { socketConnectHost: "127.0.0.1", socketConnectPort: `${port}`, heartBtInt: "30" };
  const settings = { ...FIX, ...link, targetCompID: "venue", useDefaultApplVerID: "false" };
  return CLIENTS.map((name) => ({ name, type: "FIX-Client", settings: { ...settings, senderCompID: name } }));
}

/** On a busy machine a prompt message can miss the timeout, and then the planned fault is not the only one. */
function isMistimed({ tampering }: Trial, action: ActionRecord, delivery: Delivery | undefined): boolean {
  if (!delivery) return tampering.does !== "drop";
  return delivery.at > action.at / 1000 + TIMEOUT_MS !== (tampering.does === "delay");
}

async function runOneMatrix(trials: readonly Trial[], rankingModel?: RankingModel): Promise<(Failure | Void)[]> {
  const { venue, port } = await startVenue();
  const injector = new Injector(trials, port);
  const services = clientsTo(await injector.listen());
  const { file, targetRows } = matrixOf(trials);
  const options = runOptionsSchema.parse({});
  const compilation = compileMatrix(file, { services, dictionaries, options });
  const environment = new Environment({ services, dictionaries });
  const [failedRows, messageIds] = [new Map<number, ActionRecord>(), new Map<string, number>()];
  const onEvent = (event: RunEvent) => {
    if (event.type === "action" && event.action.status === "FAILED") failedRows.set(event.action.row, event.action);
    if (event.type !== "message" || event.message.direction !== "received") return;
    messageIds.set(`${event.message.service} ${frameOf(event.message.raw).get("34")}`, event.message.id);
  };
  const request = { compilation, environment, options, rankingModel, lingerMillis: LINGER_MS };
  const summary = await runMatrix({ ...request, listeners: [{ onEvent }] });
  await environment.stopAll();
  await venue.stopAll();
  injector.close();
  if (summary.status !== "EXECUTED") throw new Error(JSON.stringify(summary.problems.slice(0, 3)));

  return summary.cases.map((testCase, index) => {
    const [trial, failed] = [trials[index] as Trial, failedRows.get(targetRows[index] as number)];
    if (!failed) return testCase.status === "FAILED" ? "failed on another row" : "passed all the same";
    const [action, delivery] = [amended(failed, testCase), injector.deliveries.get(trial)];
    if (!action.diagnosis) throw new Error(`Row ${action.row} has no diagnosis: ${action.reason}`);
    if (isMistimed(trial, action, delivery)) return "mistimed by the machine";
    // One that the run never saw still was meant, and no choice is right.
    const meant = delivery && (messageIds.get(`${delivery.client} ${delivery.sequenceNumber}`) ?? -1);
    return { trial, action, diagnosis: action.diagnosis, meant };
  });
}

/** In the order of the trials. */
export async function runTrials(trials: readonly Trial[], model?: RankingModel): Promise<(Failure | Void)[]> {
  const size = Math.ceil(trials.length / MATRICES);
  const matrices = Array.from({ length: Math.ceil(trials.length / size) }, (_, index) =>
    trials.slice(index * size, (index + 1) * size),
  );
  return (await Promise.all(matrices.map((matrix) => runOneMatrix(matrix, model)))).flat();
}

export const failuresOf = (outcomes: readonly (Failure | Void)[]) =>
  outcomes.filter((outcome) => typeof outcome !== "string");
