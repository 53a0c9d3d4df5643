import {
  boundProblems,
  type DeclaredGap,
  GAP_REASONS,
  MAX_DECLARED_GAPS,
  MAX_UPLOAD_BYTES,
  type RecordedMatrix,
  type RecordRequest,
} from "@tarpon/shared/contracts";
import { type Sheet, writeSheet } from "@tarpon/shared/files";
import { formatMicros } from "@tarpon/shared/query";
import {
  OMISSIONS,
  type Omission,
  type RecordContext,
  type Recording,
  recordLog,
  recordMessages,
} from "@tarpon/shared/record";
import type { ServiceConfig } from "@tarpon/shared/services";
import { consumeUploads } from "../files/consume-uploads.ts";
import { downloadUrl, storeAsUpload } from "../files/files.ts";
import { ApiError } from "../http/errors.ts";
import type { Stream } from "../messages/selection.ts";
import type { Tenant } from "../platform/platform.ts";
import { unseal } from "../platform/secrets.ts";
import { loadSetup } from "../runs/compile.ts";
import { type DictionarySource, findDictionaries, findServices, objectReader } from "../runs/inputs.ts";
import { pinsOfRun } from "../runs/pins.ts";
import { findRunRow } from "../runs/runs.ts";
import { type Gathering, gatherChosen, gatherMatches } from "./gathering.ts";
import { outlineOf } from "./outline.ts";

const FILE_NAME = "recorded.csv";

interface Ground extends RecordContext {
  environmentId: string | null;
}

async function groundOf(
  tenant: Tenant,
  services: ServiceConfig[],
  environmentId: string | null,
  own: DictionarySource[] = [],
): Promise<Ground> {
  const sources = own.length > 0 ? own : await findDictionaries(tenant, undefined);
  const setup = await loadSetup(tenant, objectReader(tenant), { services, plugins: [], problems: [] }, sources, false);
  return { services, dictionaries: setup.dictionaries, name: FILE_NAME, environmentId };
}

const inEnvironment = async (tenant: Tenant, id: string, own?: DictionarySource[]) =>
  groundOf(tenant, (await findServices(tenant, { id })).services, id, own);

/** The environment as it is now, since the matrix will run there; failing that, the services that the run had. */
async function groundOfStream(tenant: Tenant, { runId, scope }: Stream): Promise<Ground> {
  if (!runId) return inEnvironment(tenant, scope);
  const { run, pins } = await tenant.transaction(async (tx) => ({
    run: await findRunRow(tx, runId),
    pins: await pinsOfRun(tx, runId),
  }));
  const own = run.hasOwnDictionaries ? pins.slice(1) : [];
  if (run.environmentId && !run.bigButtonId) return inEnvironment(tenant, run.environmentId, own);
  return groundOf(tenant, unseal<ServiceConfig[]>(tenant, run.sealedServices), null, own);
}

function describeGap({ reason, from, to, name, service }: DeclaredGap): string {
  const which = `${name ? `${name} messages` : "Messages"}${service ? ` of "${service}"` : ""}`;
  return `${which} from ${formatMicros(from)} to ${formatMicros(to)} may be missing, since ${GAP_REASONS[reason]}.`;
}

async function storeMatrix(tenant: Tenant, sheet: Sheet): Promise<RecordedMatrix["file"]> {
  const { bytes } = tenant.deadline.compute("Writing the matrix", () => writeSheet(sheet, "csv"));
  if (bytes.length > MAX_UPLOAD_BYTES) {
    throw new ApiError("too_large", `The matrix would pass ${MAX_UPLOAD_BYTES / 2 ** 20} MB. Record fewer messages.`);
  }
  const upload = await storeAsUpload(tenant, { name: FILE_NAME, bytes });
  return { uploadId: upload.id, url: await downloadUrl(tenant, upload), size: upload.size };
}

async function present(
  tenant: Tenant,
  recording: Recording,
  { environmentId }: Ground,
  gaps: string[],
): Promise<RecordedMatrix> {
  const { sheet, cases, sent, received, leftOut, problems } = recording;
  return {
    file: sheet ? await storeMatrix(tenant, sheet) : null,
    environmentId,
    cases,
    rows: sheet?.rows.length ?? 0,
    sent,
    received,
    leftOut: (Object.keys(OMISSIONS) as Omission[])
      .filter((kind) => leftOut[kind] > 0)
      .map((kind) => ({ kind, count: leftOut[kind], why: OMISSIONS[kind] })),
    outline: sheet ? outlineOf(sheet) : [],
    gaps,
    problems: boundProblems(problems),
  };
}

async function recordStored(tenant: Tenant, gathering: Gathering): Promise<RecordedMatrix> {
  const gaps = [...new Set(gathering.gaps().map(describeGap))].slice(0, MAX_DECLARED_GAPS);
  if (!gathering.stream) {
    throw new ApiError(
      "not_found",
      ["No stored message matches, so there is nothing to record.", gaps[0]].join(" ").trim(),
    );
  }
  const ground = await groundOfStream(tenant, gathering.stream);
  const recording = tenant.deadline.compute("Recording", () => recordMessages(gathering.messages, ground));
  return present(tenant, recording, ground, gaps);
}

/** Saves nothing: the matrix waits as an upload until its caller has looked at it. */
export async function recordMatrix(tenant: Tenant, request: RecordRequest): Promise<RecordedMatrix> {
  if (request.from === "query") return recordStored(tenant, await gatherMatches(tenant, request));
  if (request.from === "messages") return recordStored(tenant, await gatherChosen(tenant, request.keys));
  const ground = await inEnvironment(tenant, request.environmentId);
  const limit = { what: "A recording's logs", bytes: MAX_UPLOAD_BYTES };
  return consumeUploads(tenant, request.uploadIds, limit, async (logs) => {
    const recording = tenant.deadline.compute("Recording", () => recordLog(logs, ground));
    return present(tenant, recording, ground, []);
  });
}
