import { IMPORT_ERROR_KINDS, type ImportError, type ImportFault } from "@tarpon/shared/library";
import { InputError } from "@tarpon/shared/problems";
import { Hono } from "hono";
import type { ApiEnv } from "../http/routing.ts";
import { importFromTestLibrary, readFromTestLibrary, storeInTestLibrary } from "../libraries/test-library.ts";
import { said, xml } from "./answers.ts";
import { changing } from "./call.ts";
import { uploadMatrix } from "./matrix-numbers.ts";
import { Refusal } from "./refusals.ts";

// Where Sailfish takes a path on its server, this takes one among the workspace's uploaded files.

/** With 200 errors of 200 causes each, an answer would be too big. */
const MAX_CAUSES = 20;

const uploadFile = changing("Save a file in the test library", async (call) => {
  const { name } = await storeInTestLibrary(call.tenant, await call.file(), { overwrite: call.flag("overwrite") });
  call.concerns(name);
  return said();
});

const uploadLink = changing("Save a matrix", async (call) => {
  const [link, provider = "LOCAL"] = [call.text("link"), call.text("provider_uri")];
  if (!link) throw new Refusal("Parameter 'link' cannot be empty");
  if (!/^(\w+:)?LOCAL$/i.test(provider)) throw new Refusal(`Illegal provider SURI: ${provider}`);
  const file = await readFromTestLibrary(call.tenant, link).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    const advice = "A link names one file that testlibraries/upload has stored, or one in such a zip.";
    throw new Refusal(`Incorrect path: ${link}`, { rootCause: `${error.message} ${advice}` });
  });
  call.concerns(file.name);
  return xml("response", { matrices: { entry: { key: file.name, value: await uploadMatrix(call.tenant, file) } } });
});

const faultXml = ({ line, message }: ImportFault) => ({ lineNumber: line, message });
const errorXml = (error: ImportError) => ({
  ...faultXml(error),
  cause: error.causes.slice(0, MAX_CAUSES).map(faultXml),
});

const importLibrary = changing("Save a library", async (call) => {
  const csv = await call.file();
  const { imported, stored } = await importFromTestLibrary(call.tenant, csv, call.caller.actor.name);
  call.concerns(csv.name);
  const { executors = 0, scripts = 0, services = 0 } = stored?.counts ?? {};
  const errors = IMPORT_ERROR_KINDS.map((kind) => [
    `${kind}Errors`,
    imported.errors.filter((error) => error.kind === kind).map(errorXml),
  ]);
  const result = { id: stored?.number ?? 0, numExecutors: executors, numScripts: scripts, numServices: services };
  return xml("importresult", { ...result, ...Object.fromEntries(errors) }, stored ? 200 : 400);
});

export const libraryRoutes = new Hono<ApiEnv>()
  .post("/testlibraries/upload", uploadFile)
  .post("/scripts/uploadLink", uploadLink)
  .post("/bb/upload", importLibrary);
