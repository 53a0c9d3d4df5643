import {
  boundProblems,
  MAX_ENVIRONMENT_SERVICES,
  MAX_SERVICES_BYTES,
  type Page,
  type PageQuery,
  type Service,
  serviceConfigSchema,
} from "@tarpon/shared/contracts";
import type { InputFile } from "@tarpon/shared/files";
import { hasErrors, type Problem } from "@tarpon/shared/problems";
import {
  applyVariables,
  findServiceType,
  findSetting,
  parseSettings,
  readServiceFiles,
  type ServiceConfig,
  secretSettings,
} from "@tarpon/shared/services";
import { and, eq, gt } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { NOW, only, type Sql } from "../db/database.ts";
import { services } from "../db/schema/index.ts";
import { ApiError, found, invalidInput } from "../http/errors.ts";
import { BY_NAME, readCursor, toPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { seal, unseal } from "../platform/secrets.ts";
import { findEnvironment } from "./environments.ts";

type Row = typeof services.$inferSelect;
type Settings = ServiceConfig["settings"];

const present = ({ name, type, settings, secretNames, variables, updatedAt }: Row): Service => ({
  name,
  type,
  settings,
  secrets: secretNames,
  variables,
  updatedAt: updatedAt.toISOString(),
});

const inEnvironment = (id: string) => eq(services.environmentId, id);
const named = (environmentId: string, name: string) => and(inEnvironment(environmentId), eq(services.name, name));

/** With their secrets: for the compiler and the runner only. */
export async function serviceConfigs(tenant: Tenant, tx: Sql, environmentId: string): Promise<ServiceConfig[]> {
  const rows = await tx.select().from(services).where(inEnvironment(environmentId)).orderBy(services.name);
  return rows.map(({ name, type, settings, sealedSecrets, variables }) => ({
    name,
    type,
    settings: { ...settings, ...unseal<Settings>(tenant, sealedSecrets) },
    variables,
  }));
}

export function checkServiceLimits(configs: readonly ServiceConfig[]): void {
  if (configs.length > MAX_ENVIRONMENT_SERVICES) {
    throw new ApiError("limit_reached", `An environment may have ${MAX_ENVIRONMENT_SERVICES} services.`);
  }
  if (Buffer.byteLength(JSON.stringify(configs)) > MAX_SERVICES_BYTES) {
    throw new ApiError("limit_reached", `An environment's settings may take ${MAX_SERVICES_BYTES / 2 ** 20} MB.`);
  }
}

export function problemsOfService(config: ServiceConfig): Problem[] {
  const shape = serviceConfigSchema.safeParse(config).error?.issues ?? [];
  return [
    ...shape.map(
      ({ path, message }): Problem => ({ severity: "error", message: `A service's ${path.join(".")} ${message}.` }),
    ),
    ...parseSettings(config).problems.map(({ severity, message }) => ({ severity, message })),
  ];
}

/** An unknown setting is dropped: it has no effect, and may be a misspelt password. */
function toColumns(tenant: Tenant, config: ServiceConfig, earlier: Row | undefined) {
  const declaration = found(findServiceType(config.type), "service type");
  const secretNames = secretSettings(declaration);
  const secrets = earlier?.type === declaration.type ? unseal<Settings>(tenant, earlier.sealedSecrets) : {};
  const settings: Settings = {};
  for (const [given, value] of Object.entries(config.settings)) {
    const name = findSetting(declaration, given);
    if (!name) continue;
    if (!secretNames.includes(name)) settings[name] = value;
    else if (value) secrets[name] = value;
    else delete secrets[name];
  }
  return {
    type: declaration.type,
    settings,
    secretNames: Object.keys(secrets),
    sealedSecrets: seal(tenant, secrets),
    variables: config.variables ?? {},
    updatedAt: NOW,
  };
}

/** Saves all or none. A secret that is left out keeps its value, and an empty one is removed. */
export async function saveServices(
  tenant: Tenant,
  environmentId: string,
  configs: readonly ServiceConfig[],
  problemsOfFiles: readonly Problem[] = [],
): Promise<{ items: Service[]; problems: Problem[] }> {
  checkServiceLimits(configs);
  // A file's reader has already given the warnings, with their lines.
  const news = configs
    .flatMap(problemsOfService)
    .filter(({ severity }) => severity === "error" || problemsOfFiles.length === 0);
  const problems = [...problemsOfFiles, ...news];
  if (hasErrors(problems)) throw invalidInput(problems);
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    await findEnvironment(tx, environmentId);
    const items: Service[] = [];
    for (const config of configs) {
      const [earlier] = await tx.select().from(services).where(named(environmentId, config.name));
      const set = toColumns(tenant, config, earlier);
      const saved = await tx
        .insert(services)
        .values({ environmentId, name: config.name, ...set })
        .onConflictDoUpdate({ target: [services.environmentId, services.name], set })
        .returning();
      items.push(present(only(saved)));
    }
    checkServiceLimits(await serviceConfigs(tenant, tx, environmentId));
    return { items, problems: boundProblems(problems) };
  });
}

export function importServices(tenant: Tenant, environmentId: string, file: InputFile) {
  const { services: configs, variableSets, environment, problems } = readServiceFiles([file]);
  if (configs.length === 0 && !hasErrors(problems)) {
    problems.push({ severity: "error", file: file.name, message: "It holds no service." });
  }
  const variables = variableSets.get(environment?.variableSet ?? "") ?? {};
  const resolved = configs.map((config) => applyVariables(config, variables));
  return saveServices(tenant, environmentId, resolved, problems);
}

export function listServices(tenant: Tenant, environmentId: string, query: PageQuery): Promise<Page<Service>> {
  const after = readCursor(query.cursor, BY_NAME);
  return tenant.transaction(async (tx) => {
    await findEnvironment(tx, environmentId);
    const rows = await tx
      .select()
      .from(services)
      .where(and(inEnvironment(environmentId), after ? gt(services.name, after) : undefined))
      .orderBy(services.name)
      .limit(query.limit + 1);
    return toPage(rows.map(present), query, ({ name }) => name);
  });
}

export async function deleteService(tenant: Tenant, environmentId: string, name: string): Promise<void> {
  const [deleted] = await tenant.transaction((tx) => tx.delete(services).where(named(environmentId, name)).returning());
  found(deleted, "service");
}
