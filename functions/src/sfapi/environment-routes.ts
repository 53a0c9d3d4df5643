import { DEFAULT_ENVIRONMENT, type Environment, MAX_PAGE_SIZE } from "@tarpon/shared/contracts";
import { isNotNull } from "drizzle-orm";
import { Hono } from "hono";
import { bigButtonExecutors, variableSets } from "../db/schema/index.ts";
import {
  changeEnvironment,
  createEnvironment,
  deleteEnvironment,
  environmentNamed,
  listEnvironments,
} from "../environments/environments.ts";
import { importVariableSets } from "../environments/transfer.ts";
import { deleteVariableSet, variableSetNamed } from "../environments/variable-sets.ts";
import type { ApiEnv } from "../http/routing.ts";
import { said, xml } from "./answers.ts";
import { type Call, changing, reading } from "./call.ts";
import { Refusal } from "./refusals.ts";

export const environmentNameOf = (call: Call) =>
  call.text("environment") ? call.name("environment") : DEFAULT_ENVIRONMENT;

export async function environmentOf(call: Call, name = environmentNameOf(call)): Promise<Environment> {
  const environment = await call.tenant.transaction((tx) => environmentNamed(tx, name));
  if (!environment) throw new Refusal(`There is no environment named "${name}".`);
  return environment;
}

/** But for those that Big Buttons have made for themselves, whose services a `stop_all` must leave alone. */
export async function allEnvironments({ tenant }: Call): Promise<Environment[]> {
  const all: Environment[] = [];
  for (let cursor: string | null = ""; cursor !== null; ) {
    const { items, nextCursor } = await listEnvironments(tenant, { limit: MAX_PAGE_SIZE, cursor });
    all.push(...items);
    cursor = nextCursor;
  }
  const { environmentId } = bigButtonExecutors;
  const taken = await tenant.transaction((tx) =>
    tx.select({ id: environmentId }).from(bigButtonExecutors).where(isNotNull(environmentId)),
  );
  return all.filter(({ id }) => !taken.some((other) => other.id === id));
}

async function variableSetOf({ tenant }: Call, name: string) {
  const set = await tenant.transaction((tx) => variableSetNamed(tx, name));
  if (!set) throw new Refusal(`There is no variable set named "${name}".`);
  return set;
}

const namesOf = (things: { name: string }[]) => things.map(({ name }) => name);

const add = changing("Make an environment", async (call) => {
  const { name } = await createEnvironment(call.tenant, call.name("name", "Can't create environment with empty name"));
  call.concerns(name);
  return said(`Environment ${name} was successfully created`);
});

async function remove(call: Call): Promise<Response> {
  const { id, name } = await environmentOf(call, call.name("name", "Can't remove environment with empty name"));
  await deleteEnvironment(call.tenant, id);
  call.concerns(name);
  return said(`Environment ${name} was successfully removed`);
}

const rename = changing("Change an environment", async (call) => {
  const earlier = call.name("oldname", "Can't rename environment with empty name");
  const name = call.name("newname", "Can't rename environment to empty name");
  await changeEnvironment(call.tenant, (await environmentOf(call, earlier)).id, { name });
  call.concerns(name);
  return said(`Environment ${earlier} was successfully renamed to ${name}`);
});

const chooseSet = changing("Change an environment", async (call) => {
  const { id, name } = await environmentOf(call);
  const set = call.text("variable_set")?.trim() ? await variableSetOf(call, call.name("variable_set")) : undefined;
  await changeEnvironment(call.tenant, id, { variableSetId: set?.id ?? null });
  call.concerns(name);
  return said(`Variable set of environment ${name} was successfully ${set ? `changed to ${set.name}` : "removed"}`);
});

const listSets = reading(async ({ tenant }) => {
  const { name } = variableSets;
  const sets = await tenant.transaction((tx) => tx.select({ name }).from(variableSets).orderBy(name));
  return xml("variableSets", { variableSet: namesOf(sets) });
});

const importSets = changing("Import variable sets", async (call) => {
  const existing = call.flag("replace_existing") ? "replace" : "skip";
  const variableSet = namesOf((await importVariableSets(call.tenant, await call.file(), existing)).saved);
  call.concerns(variableSet.join(", "));
  return xml("variableSets", { variableSet });
});

async function removeSet(call: Call): Promise<Response> {
  const { id, name } = await variableSetOf(call, call.name("name", "Variable set name cannot be empty"));
  call.concerns(await deleteVariableSet(call.tenant, id));
  return said(`Variable set has been successfully removed: ${name}`);
}

export const environmentRoutes = new Hono<ApiEnv>()
  .get(
    "/environment",
    reading(async (call) => xml("environments", { environment: namesOf(await allEnvironments(call)) })),
  )
  .get("/environment/add", add)
  .get("/environment/delete", changing("Delete an environment", remove, { destroys: true }))
  .get("/environment/rename", rename)
  .get(
    "/environment/get_variable_set",
    reading(async (call) => said((await environmentOf(call, call.name("name"))).variableSet?.name)),
  )
  .get("/environment/set_variable_set", chooseSet)
  .get("/variable_sets", listSets)
  .post("/variable_sets/import", importSets)
  .get("/variable_sets/delete", changing("Delete a variable set", removeSet, { destroys: true }));
