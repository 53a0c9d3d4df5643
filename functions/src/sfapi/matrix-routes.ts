import { Hono } from "hono";
import { only } from "../db/database.ts";
import { findDocument, removeDocuments } from "../documents/documents.ts";
import { readObject } from "../files/files.ts";
import type { ApiEnv } from "../http/routing.ts";
import { stopRun } from "../runs/control.ts";
import { deliver, empty, longXml, redirectTo, said, xml } from "./answers.ts";
import { byAction, type Call, changing, checkedName, integerOf, MAX_BODY_BYTES, reading } from "./call.ts";
import { deleteMatrix, listMatrices, matrixNamed, matrixNumbered, uploadMatrix } from "./matrix-numbers.ts";
import { Refusal } from "./refusals.ts";
import { runNumbered, unfinishedRuns } from "./runs.ts";
import { startRuns } from "./start.ts";
import { xmlOf } from "./xml.ts";

const BYTES = "application/octet-stream";

/** The name in a path's `name_NAME`. */
const nameIn = ({ which }: Call) =>
  which.startsWith("name_") ? checkedName("The matrix's name", which.slice("name_".length)) : undefined;

async function matrixOfId({ tenant }: Call, id: string) {
  const matrix = await matrixNumbered(tenant, integerOf(id));
  if (!matrix) throw new Refusal(`Matrix with id = [${id}] not found`);
  return matrix;
}

const list = reading(async (call) => {
  const matrices = await listMatrices(call.tenant);
  const items = matrices.map(({ number, name, savedAt }) => ({ id: number, name, date: savedAt.toISOString() }));
  return longXml(call, "matrices", [xmlOf("matrix", items)]);
});

const upload = changing("Save a matrix", async (call) => {
  const file = await call.file();
  call.concerns(file.name);
  return xml("response", { id: await uploadMatrix(call.tenant, file) });
});

const download = reading(async (call) => {
  const { id, name, version } = await matrixOfId(call, call.name("id"));
  const { object } = await findDocument(call.tenant, "matrix", id, version);
  if (object.size > MAX_BODY_BYTES) return redirectTo(call, object, name, BYTES);
  return deliver(call, { name, contentType: BYTES, contents: [(await readObject(call.tenant, object)).bytes] });
});

const start = changing("Start a run", async (call) => {
  const name = nameIn(call);
  const matrix = name ? await matrixNamed(call.tenant, name) : await matrixOfId(call, call.which);
  if (!matrix) throw new Refusal(`Cannot find matrix ${name}`);
  return xml("response", { id: only(await startRuns(call, [matrix], call.text("range"))).number });
});

const stop = changing("Stop a run", async (call) => {
  if (nameIn(call)) throw new Refusal("Cannot stop matrix by it's name", { rootCause: "Give the id of its run." });
  const run = await runNumbered(call.tenant, call.which);
  if (!run) throw new Refusal(`Script run with id = [${call.which}] not found`);
  call.concerns(`#${(await stopRun(call.tenant, run.id)).number}`);
  return empty();
});

const startAll = changing("Start several runs", async (call) => {
  const started = await startRuns(call, await listMatrices(call.tenant));
  return xml("testscriptactions", { testscriptrun: started.map(({ number }) => ({ id: number })) });
});

const stopAll = changing("Stop a run", async (call) => {
  const unfinished = await unfinishedRuns(call.tenant);
  call.concerns(unfinished.map(({ number }) => `#${number}`).join(", "));
  for (const { id } of unfinished) {
    call.checkTime("Ask again to stop the rest.");
    await stopRun(call.tenant, id);
  }
  return empty();
});

async function removeAll(call: Call): Promise<Response> {
  const removed = await call.tenant.transaction((tx) => removeDocuments(tx, "matrix"));
  call.concerns(`All ${removed.length}`);
  return said("All matrices was successfully removed", "");
}

async function remove(call: Call): Promise<Response> {
  const { tenant, which } = call;
  if (which === "" || integerOf(which) === 0) return removeAll(call);
  const name = nameIn(call);
  const matrix = await (name ? matrixNamed(tenant, name) : matrixNumbered(tenant, integerOf(which)));
  if (!matrix && !name) throw new Refusal(`No matrix with id ${which} was found`, { rootCause: "" });
  if (matrix) await deleteMatrix(tenant, matrix);
  call.concerns(matrix?.name ?? `${name}, which did not exist`);
  return said(`Matrix ${name ?? which} was successfully removed`, "");
}

export const matrixRoutes = new Hono<ApiEnv>()
  .basePath("/scripts")
  .get("/", list)
  .post("/upload", upload)
  .get("/download", download)
  .get("/delete/:which?", changing("Delete a matrix", remove, { destroys: true }))
  .get("/all", byAction({ start: startAll, stop: stopAll }))
  .get("/:which", byAction({ start, stop }));
