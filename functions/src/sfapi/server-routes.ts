import { CLEANUP_TARGETS, newCleanupSchema } from "@tarpon/shared/contracts";
import { Hono } from "hono";
import manifest from "../../package.json" with { type: "json" };
import { startCleanup } from "../cleanup/cleanup.ts";
import type { ApiEnv } from "../http/routing.ts";
import { findJob } from "../jobs/jobs.ts";
import { said, xml } from "./answers.ts";
import { type Call, changing, checked, reading } from "./call.ts";
import { Refusal } from "./refusals.ts";

async function clean(call: Call, wanted: string[], olderThan?: string): Promise<Response> {
  const known: readonly string[] = CLEANUP_TARGETS;
  const unknown = wanted.find((target) => !known.includes(target));
  if (unknown !== undefined) throw new Refusal(`targets: "${unknown}" is not one of ${known.join(", ")}`);
  const targets = CLEANUP_TARGETS.filter((target) => wanted.includes(target));
  const { id, description } = await startCleanup(call.tenant, checked(newCleanupSchema, { targets, olderThan }));
  call.concerns(description);
  const job = await call.awaitEnd(() => findJob(call.tenant, id));
  if (job.error) throw new Refusal("The cleanup failed.", { rootCause: job.error, status: 500 });
  const message = job.finishedAt ? "Resources were successfully cleaned" : `The cleanup goes on as the job ${job.id}`;
  return said(message, job.notes.join(" ") || undefined);
}

const cleaning = (handle: (call: Call) => Promise<Response>) =>
  changing("Clean up", handle, { least: "admin", destroys: true });

const cleanResources = cleaning((call) => {
  const targets = (call.text("targets") ?? "messages,events").split(",").map((target) => target.trim().toLowerCase());
  return clean(call, targets, call.text("olderthan"));
});

const status = reading(async ({ tenant }) =>
  xml("sfstatus", { core: { mainVer: manifest.version, build: 0, uid: tenant.workspaceId }, plugins: {} }),
);

export const serverRoutes = new Hono<ApiEnv>()
  .delete("/resources/clean", cleanResources)
  .delete(
    "/storage/clean",
    cleaning((call) => clean(call, ["messages"])),
  )
  .get("/config/status", status);
