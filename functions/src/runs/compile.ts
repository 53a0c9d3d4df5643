import {
  boundProblems,
  type Check,
  MAX_CHECKED_CASES,
  MAX_RUN_INPUT_BYTES,
  type NewCheck,
  type RunOptions,
  shortText,
} from "@tarpon/shared/contracts";
import { DictionarySet } from "@tarpon/shared/dictionary";
import type { InputFile } from "@tarpon/shared/files";
import { type CaseProgram, compileMatrix } from "@tarpon/shared/matrix";
import { hasErrors, InputError, type Problem } from "@tarpon/shared/problems";
import type { ServiceConfig } from "@tarpon/shared/services";
import { findDocument, latestDictionaries } from "../documents/documents.ts";
import { findEnvironment } from "../environments/environments.ts";
import { checkServiceLimits, problemsOfService, serviceConfigs } from "../environments/services.ts";
import { findUpload, readObject, type StoredObject } from "../files/files.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { withWorkspaceDefaults } from "../settings/settings.ts";

export interface RunFile {
  object: StoredObject;
  file: InputFile;
  dictionaryName?: string;
}

export interface CompiledRequest {
  matrix: { id: string | null; name: string; version: number | null };
  environment?: { id: string; name: string };
  services: ServiceConfig[];
  options: RunOptions;
  /** The matrix, then the dictionaries. */
  files: RunFile[];
  cases: CaseProgram[];
  problems: Problem[];
}

async function findMatrix(tenant: Tenant, { matrix }: NewCheck) {
  if ("id" in matrix) return findDocument(tenant, "matrix", matrix.id, matrix.version);
  const object = await findUpload(tenant, matrix.uploadId);
  return { id: null, name: object.name, version: null, object };
}

async function findDictionaries(tenant: Tenant, { dictionaries }: NewCheck) {
  if (!dictionaries) return latestDictionaries(tenant);
  return Promise.all(
    dictionaries.map(async ({ uploadId, name }) => ({ name, object: await findUpload(tenant, uploadId) })),
  );
}

async function findServices(tenant: Tenant, { environment }: NewCheck) {
  if ("id" in environment) {
    return tenant.transaction(async (tx) => {
      const stored = await findEnvironment(tx, environment.id);
      return { environment: stored, services: await serviceConfigs(tenant, tx, stored), problems: [] };
    });
  }
  const { services } = environment;
  checkServiceLimits(services);
  const problems = services
    .flatMap((config) => problemsOfService(config))
    .filter(({ severity }) => severity === "error");
  const repeated = services.find(({ name }, index) => services.findIndex((other) => other.name === name) < index);
  if (repeated) problems.push({ severity: "error", message: `Two services are named "${repeated.name}".` });
  return { environment: undefined, services, problems };
}

function readDictionaries(files: RunFile[], problems: Problem[]): DictionarySet {
  const dictionaries = new DictionarySet();
  for (const { file, dictionaryName } of files) {
    try {
      dictionaries.add(file, dictionaryName);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.problems);
    }
  }
  return dictionaries;
}

/** Fetches what a request names and compiles it, as the runner will. */
export async function compileRequest(tenant: Tenant, request: NewCheck): Promise<CompiledRequest> {
  const { object, ...matrix } = await findMatrix(tenant, request);
  const { environment, services, problems: problemsOfServices } = await findServices(tenant, request);
  const wanted = await findDictionaries(tenant, request);
  if (wanted.reduce((bytes, dictionary) => bytes + dictionary.object.size, object.size) > MAX_RUN_INPUT_BYTES) {
    const most = `${MAX_RUN_INPUT_BYTES / 2 ** 20} MB`;
    throw new ApiError("limit_reached", `A run's matrix and dictionaries may take ${most} together.`);
  }
  const [file, dictionaryFiles] = await Promise.all([
    readObject(tenant, object),
    Promise.all(
      wanted.map(async ({ name, object }) => ({
        object,
        dictionaryName: name,
        file: await readObject(tenant, object),
      })),
    ),
  ]);
  const problems: Problem[] = [...problemsOfServices];
  const dictionaries = readDictionaries(dictionaryFiles, problems);
  const options = await withWorkspaceDefaults(tenant, request.options);
  const compilation = hasErrors(problems) ? undefined : compileMatrix(file, { services, dictionaries, options });
  return {
    matrix,
    environment,
    services,
    options,
    files: [{ object, file }, ...dictionaryFiles],
    cases: compilation?.program?.cases ?? [],
    problems: [...problems, ...(compilation?.problems ?? [])],
  };
}

export async function checkRequest(tenant: Tenant, request: NewCheck): Promise<Check> {
  const { cases, problems } = await compileRequest(tenant, request);
  return {
    valid: !hasErrors(problems),
    plannedCases: cases.length,
    cases: cases.slice(0, MAX_CHECKED_CASES).map(({ id, description, matrixOrder, row }) => ({
      id: shortText(id, 200),
      description: shortText(description, 500),
      matrixOrder,
      row,
    })),
    problems: boundProblems(problems),
  };
}
