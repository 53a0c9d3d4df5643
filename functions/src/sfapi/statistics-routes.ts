import { type DimensionsQuery, MAX_DIMENSIONS, nameSchema, statisticsExportSchema } from "@tarpon/shared/contracts";
import { Hono } from "hono";
import { z } from "zod";
import { asApiError } from "../http/errors.ts";
import type { ApiEnv } from "../http/routing.ts";
import { exportText, FILE_NAMES } from "../statistics/exports/files.ts";
import { removeRunsByTag } from "../statistics/removal.ts";
import { groupNamed, registerGroup, registerTag, unknownTags } from "../tags/registry.ts";
import { deliver, said, xml } from "./answers.ts";
import { type Call, changing, checked, checkedName, reading } from "./call.ts";
import { periodOf } from "./periods.ts";
import { Refusal } from "./refusals.ts";

const MANDATORY = "name parameter is mandatory";
const ADVICE = "Ask for a shorter period, or start a job with POST /api/v1/statistics/exports.";

const names = z
  .array(nameSchema)
  .nullish()
  .transform((given) => given ?? []);
const historySchema = z.object({ Tags: names, Columns: names });
const aggregatedSchema = z.object({
  reportType: z
    .string()
    .regex(/^(\w+:)?Default_Report$/i, "must be Default_Report")
    .nullish(),
  from: z.string().nullish(),
  to: z.string().nullish(),
  tags: names,
  allTags: z.boolean().nullish(),
  matrixNamePattern: z.string().nullish(),
});

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.trim() || "{}");
  } catch {
    throw new Refusal("The request's body is not JSON.");
  }
}

const jsonOf = async (call: Call) => parseJson((await call.body()).toString());

/** A misspelt tag must not give an empty report, in which nothing has failed. */
async function tagFilter({ tenant }: Call, tags: string[], all: boolean) {
  const [unknown] = await tenant.transaction((tx) => unknownTags(tx, tags));
  if (unknown) throw new Refusal(`Unregistered tag: ${unknown}`);
  return { tags, tagMatch: all ? "all" : "any" };
}

/** A script would take the byte-order mark for part of the first column's name. */
async function* withoutMark(text: AsyncIterable<string>): AsyncGenerator<string> {
  let isFirst = true;
  for await (const piece of text) {
    yield isFirst ? piece.replace(/^\uFEFF/, "") : piece;
    isFirst = false;
  }
}

const exporting = (requestOf: (call: Call) => Promise<object>) =>
  changing(
    "Export statistics",
    async (call) => {
      const request = checked(statisticsExportSchema, await requestOf(call));
      const name = FILE_NAMES[request.view];
      const contentType = `${request.view === "junit" ? "application/xml" : "text/csv"}; charset=utf-8`;
      const contents = withoutMark(await exportText(call.tenant, { ...request, oldestFirst: true }));
      call.concerns(name);
      return deliver(call, { name, contentType, contents, advice: ADVICE });
    },
    { least: "viewer" },
  );

const history = exporting(async (call) => {
  const type = call.text("type") ?? "junit";
  if (type !== "junit" && type !== "csv")
    throw new Refusal("Unknown report type", { rootCause: "It is junit or csv." });
  const period = periodOf({ from: call.text("from"), to: call.text("to") }, "ddMMyyyy-HH:mm:ss");
  if (type === "junit") return { view: "junit", ...period, title: call.text("title") ?? "Sailfish" };
  const { Tags, Columns } = checked(historySchema, await jsonOf(call));
  return {
    view: "history",
    ...period,
    ...(await tagFilter(call, Tags, call.flag("alltags", true))),
    columns: Columns.length ? Columns : undefined,
    withCases: call.flag("exportwithtcsinfo"),
    withActions: call.flag("exportwithactionsinfo"),
  };
});

const aggregated = exporting(async (call) => {
  const { tags, allTags, matrixNamePattern, from, to } = checked(aggregatedSchema, await jsonOf(call));
  return {
    view: "aggregated",
    ...periodOf({ from, to }, "yyyy-MM-dd HH:mm:ss"),
    ...(await tagFilter(call, tags, allTags ?? false)),
    matrixPattern: matrixNamePattern || undefined,
  };
});

const JSON_STRING = /"((?:[^"\\]|\\.)*)"(\s*:)?/g;

const perTags = exporting(async (call) => {
  // The keys' order is that of the levels, and JavaScript would put one such as "2026" first. A leading space prevents that.
  const text = (await call.body()).toString();
  parseJson(text);
  const padded = text.replace(JSON_STRING, (token, key, colon) => (colon ? `" ${key}":` : token));
  const given = checked(z.record(z.string(), names), parseJson(padded));
  const dimensions: DimensionsQuery["dimensions"] = [];
  for (const [key, tags] of Object.entries(given).slice(0, MAX_DIMENSIONS + 1)) {
    const name = checkedName("A key of the body", key);
    if ((await call.tenant.transaction((tx) => unknownTags(tx, [name]))).length === 0) dimensions.push({ tag: name });
    else if (!(await call.tenant.transaction((tx) => groupNamed(tx, name))))
      throw new Refusal(`key [${name}] neither group nor tag`);
    else dimensions.push(tags.length ? { tags: (await tagFilter(call, tags, false)).tags } : { group: name });
  }
  return { view: "dimensions", dimensions };
});

const addTag = changing("Register a tag", async (call) => {
  const name = call.name("name", MANDATORY);
  await registerTag(call.tenant, name, call.text("group") && call.name("group"));
  call.concerns(name);
  return said("Success;");
});

const addGroup = changing("Add a group of tags", async (call) => {
  const name = call.name("name", MANDATORY);
  await registerGroup(call.tenant, name);
  call.concerns(name);
  return said("Success;");
});

async function removeByTag(call: Call): Promise<Response> {
  const name = call.name("name", MANDATORY);
  call.concerns(name);
  const { removed } = await removeRunsByTag(call.tenant, { name }).catch((error) => {
    throw asApiError(error)?.code === "not_found" ? new Refusal(error.message, { status: 404 }) : error;
  });
  return said(`Matrix runs with the tag ${name} were successfully deleted: ${removed}`);
}

/** Statistics share the database that has just recognised the key, and are migrated with it. */
const status = reading(async () =>
  xml("response", { message: "Connected", migrationRequired: false, sailfishUpdateRequired: false }),
);

export const statisticsRoutes = new Hono<ApiEnv>()
  .basePath("/statistics")
  .get("/status", status)
  .get(
    "/migrate",
    reading(async () => said("Migration is not required")),
  )
  .get("/register_tag", addTag)
  .get("/register_group", addGroup)
  // POST as well, since many proxies drop or refuse the body of a GET.
  .on(["GET", "POST"], "/script_runs_history", history)
  .on(["GET", "POST"], "/stats_per_tags", perTags)
  .on(["GET", "POST"], "/aggregated_report", aggregated)
  .delete(
    "/delete_matrix_runs_by_tag",
    changing("Remove a tag's runs from the statistics", removeByTag, { least: "admin", destroys: true }),
  );
