import type { Job } from "@tarpon/shared/contracts";
import { inArray } from "drizzle-orm";
import { marks } from "../db/schema/index.ts";
import { runFolderName } from "../files/report-folders.ts";
import { type ZipEntry, zipStream } from "../files/zip-stream.ts";
import { addJob } from "../jobs/jobs.ts";
import type { Turn, TurnResult } from "../jobs/turn.ts";
import type { Tenant } from "../platform/platform.ts";
import { readModel } from "./model.ts";

export const TRAINING_ZIP_NAME = "training.zip";
const TRAINING_FORMAT = 1;
const FAILURES_FILE = "failures.json";
const MARKS_PER_QUERY = 100;

type MarkRow = typeof marks.$inferSelect;

const asJson = (value: unknown) => [`${JSON.stringify(value, null, 1)}\n`];

const failureJson = ({ order, action, row, messageId, markedBy, markedAt, example, evidence }: MarkRow) => ({
  actionId: action,
  messageId,
  row,
  markedBy,
  markedAt,
  ...evidence,
  case: { order, ...evidence.case },
  ...example,
});

/** The marks as they are when it begins, a folder for each run. Adds each mark that it writes to `written`. */
async function* entriesOf(tenant: Tenant, written: number[]): AsyncGenerator<ZipEntry> {
  const modifiedAt = new Date();
  const { position, runNumber, order, action } = marks;
  const { listed, model } = await tenant.transaction(async (tx) => ({
    listed: await tx.select({ position }).from(marks).orderBy(runNumber, order, action),
    model: await readModel(tx),
  }));
  async function* rows(): AsyncGenerator<MarkRow> {
    for (let start = 0; start < listed.length; start += MARKS_PER_QUERY) {
      const positions = listed.slice(start, start + MARKS_PER_QUERY).map((mark) => mark.position);
      yield* await tenant.transaction((tx) =>
        tx.select().from(marks).where(inArray(position, positions)).orderBy(runNumber, order, action),
      );
    }
  }
  const unread = rows();
  let next = await unread.next();
  let runs = 0;
  for (; !next.done; runs++) {
    const first = next.value;
    const checkedMessages: { actionId: number; messageId: number }[] = [];
    async function* failures() {
      const run = { id: first.runId, number: first.runNumber, matrix: first.matrixName };
      yield `{"format":${TRAINING_FORMAT},"run":${JSON.stringify(run)},"failures":[`;
      for (; !next.done && next.value.runId === run.id; next = await unread.next()) {
        yield `${checkedMessages.length > 0 ? "," : ""}\n${JSON.stringify(failureJson(next.value))}`;
        checkedMessages.push({ actionId: next.value.action, messageId: next.value.messageId });
        written.push(next.value.position);
      }
      yield "\n]}\n";
    }
    const folder = runFolderName(first.runNumber, first.matrixName);
    yield [`${folder}/${FAILURES_FILE}`, { modifiedAt, read: failures }];
    // Sailfish's reader refuses any other key.
    yield [`${folder}/checked.json`, { modifiedAt, read: () => asJson({ filename: FAILURES_FILE, checkedMessages }) }];
  }
  const manifest = {
    format: TRAINING_FORMAT,
    exportedAt: modifiedAt,
    marks: written.length,
    runs,
    model: model ?? null,
  };
  yield ["training.json", { modifiedAt, read: () => asJson(manifest) }];
}

/** `written` holds the marks' positions once `contents` has been read to its end. */
export function trainingZip(tenant: Tenant, checkTime: () => void) {
  const written: number[] = [];
  return { contents: zipStream(entriesOf(tenant, written), checkTime), written };
}

export const startTrainingZip = (tenant: Tenant): Promise<Job> =>
  tenant.transaction((tx) =>
    addJob(tx, { kind: "download", description: "The marks, as a training zip", request: { training: true } }),
  );

export async function zipTraining(turn: Turn): Promise<TurnResult> {
  const { contents, written } = trainingZip(turn.tenant, () => turn.checkTime());
  const result = await turn.writeFile(TRAINING_ZIP_NAME, contents);
  turn.count("marks", written.length);
  return result;
}
