import { Readable } from "node:stream";
import { createRoute } from "@hono/zod-openapi";
import {
  bigButtonQuerySchema,
  bigButtonRerunSchema,
  bigButtonSchema,
  bigButtonViewQuerySchema,
  bigButtonViewSchema,
  jobSchema,
  newBigButtonSchema,
  pageSchema,
} from "@tarpon/shared/contracts";
import { JUNIT_FILE, SUMMARY_FILE } from "@tarpon/shared/library";
import type { Context } from "hono";
import { auditDetail } from "../audit/requests.ts";
import { asAttachment, attachment } from "../environments/attachments.ts";
import { downloadUrl } from "../files/files.ts";
import { allow } from "../http/access.ts";
import { ApiError } from "../http/errors.ts";
import { MAX_PAGE_BYTES } from "../http/paging.ts";
import { type ApiEnv, created, idParams, jsonBody, ok, REDIRECT, router } from "../http/routing.ts";
import { storeDownload } from "../jobs/turn.ts";
import { listBigButtons } from "./big-buttons.ts";
import { interruptBigButton, pauseBigButton, resumeBigButton } from "./control.ts";
import { junitOf, summaryCsvOf } from "./exports.ts";
import { startReportsZip } from "./reports-zip.ts";
import { rerunBigButton } from "./rerun.ts";
import { startBigButton } from "./start.ts";
import { viewBigButton } from "./view.ts";

async function sendFile(c: Context<ApiEnv>, name: string, text: string, type: string): Promise<Response> {
  const bytes = Buffer.from(text);
  if (bytes.length <= MAX_PAGE_BYTES) return asAttachment({ name, bytes }, type);
  const stored = await storeDownload(c.var.tenant, name, Readable.from([bytes]));
  return c.redirect(await downloadUrl(c.var.tenant, stored, { contentType: type }));
}

export const bigButtonRoutes = router()
  .openapi(
    createRoute({
      method: "post",
      path: "/big-buttons",
      summary: "Run a library",
      ...allow("tester", { action: "Start a Big Button" }),
      request: { body: jsonBody(newBigButtonSchema) },
      responses: created(bigButtonSchema),
    }),
    async (c) => {
      const [request, { role, actor }] = [c.req.valid("json"), c.var.caller];
      if (request.cleanup.length > 0 && role !== "admin") {
        throw new ApiError("forbidden", `A cleanup needs the admin role, and yours is ${role}.`);
      }
      const started = await startBigButton(c.var.tenant, request, actor.name);
      const cleaning = request.cleanup.length > 0 ? `, after a cleanup of ${request.cleanup.join(", ")}` : "";
      auditDetail(c, `#${started.number} ${started.library.name}${cleaning}`);
      return c.json(started, 201);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/big-buttons",
      summary: "List the Big Buttons, newest first",
      ...allow("viewer"),
      request: { query: bigButtonQuerySchema },
      responses: ok(pageSchema(bigButtonSchema)),
    }),
    async (c) => c.json(await listBigButtons(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/big-buttons/{id}",
      summary: "A Big Button's progress or result, with its executors, lists and scripts",
      ...allow("viewer"),
      request: { params: idParams, query: bigButtonViewQuerySchema },
      responses: ok(bigButtonViewSchema),
    }),
    async (c) => c.json(await viewBigButton(c.var.tenant, c.req.valid("param").id, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/big-buttons/{id}/pause",
      summary: "Start no more scripts until it is resumed",
      ...allow("tester", { action: "Pause a Big Button" }),
      request: { params: idParams },
      responses: ok(bigButtonSchema),
    }),
    async (c) => c.json(await pauseBigButton(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/big-buttons/{id}/resume",
      summary: "Let a paused Big Button go on",
      ...allow("tester", { action: "Resume a Big Button" }),
      request: { params: idParams },
      responses: ok(bigButtonSchema),
    }),
    async (c) => c.json(await resumeBigButton(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/big-buttons/{id}/interrupt",
      summary: "Stop its scripts and services, and end it",
      ...allow("tester", { action: "Interrupt a Big Button" }),
      request: { params: idParams },
      responses: ok(bigButtonSchema),
    }),
    async (c) => c.json(await interruptBigButton(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/big-buttons/{id}/rerun",
      summary: "Run again what did not pass in a finished Big Button, or all of it",
      ...allow("tester", { action: "Rerun a Big Button" }),
      request: { params: idParams, body: jsonBody(bigButtonRerunSchema) },
      responses: created(bigButtonSchema),
    }),
    async (c) => {
      const { tenant, caller } = c.var;
      return c.json(await rerunBigButton(tenant, c.req.valid("param").id, c.req.valid("json"), caller.actor.name), 201);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/big-buttons/{id}/summary.csv",
      summary: "A finished Big Button's summary, as Sailfish writes it",
      ...allow("viewer"),
      request: { params: idParams },
      responses: { ...attachment("text/csv"), ...REDIRECT },
    }),
    async (c) =>
      sendFile(c, SUMMARY_FILE, await summaryCsvOf(c.var.tenant, c.req.valid("param").id), "text/csv; charset=utf-8"),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/big-buttons/{id}/junit.xml",
      summary: "A finished Big Button as one JUnit file",
      ...allow("viewer"),
      request: { params: idParams },
      responses: { ...attachment("application/xml"), ...REDIRECT },
    }),
    async (c) => sendFile(c, JUNIT_FILE, await junitOf(c.var.tenant, c.req.valid("param").id), "application/xml"),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/big-buttons/{id}/reports",
      summary: "Start a job that zips a finished Big Button's summary and all of its reports",
      ...allow("viewer", { action: "Download a Big Button" }),
      request: { params: idParams },
      responses: created(jobSchema),
    }),
    async (c) => {
      const job = await startReportsZip(c.var.tenant, c.req.valid("param").id);
      auditDetail(c, job.description);
      return c.json(job, 201);
    },
  );
