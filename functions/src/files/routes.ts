import { createRoute } from "@hono/zod-openapi";
import {
  fileEntrySchema,
  filePathSchema,
  fileViewSchema,
  jobSchema,
  newUploadSchema,
  pageQuerySchema,
  pageSchema,
  uploadSchema,
} from "@tarpon/shared/contracts";
import { z } from "zod";
import { auditDetail, CHANGES_NOTHING } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, jsonBody, ok, router } from "../http/routing.ts";
import { startDownload } from "./downloads.ts";
import { createUpload } from "./files.ts";
import { findEntry, listFolder, viewFile } from "./tree.ts";

export const fileRoutes = router()
  .openapi(
    createRoute({
      method: "post",
      path: "/uploads",
      summary: "Get a URL to PUT a file to",
      ...allow("tester", CHANGES_NOTHING),
      request: { body: jsonBody(newUploadSchema) },
      responses: created(uploadSchema),
    }),
    async (c) => c.json(await createUpload(c.var.tenant, c.req.valid("json")), 201),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/files",
      summary: "List a folder of the workspace's reports and logs",
      ...allow("viewer"),
      request: { query: pageQuerySchema.extend({ path: filePathSchema.default("/") }) },
      responses: ok(pageSchema(fileEntrySchema)),
    }),
    async (c) => c.json(await listFolder(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/files/entry",
      summary: "Describe a file or a folder",
      ...allow("viewer"),
      request: { query: z.object({ path: filePathSchema }) },
      responses: ok(fileEntrySchema),
    }),
    async (c) => c.json(await findEntry(c.var.tenant, c.req.valid("query").path), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/files/view",
      summary: "The start of a report or a log, as text",
      ...allow("viewer"),
      request: { query: z.object({ path: filePathSchema }) },
      responses: ok(fileViewSchema),
    }),
    async (c) => c.json(await viewFile(c.var.tenant, c.req.valid("query").path), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/files/downloads",
      summary: "Start a job that makes a file, or a folder as a zip, ready to download",
      ...allow("viewer", { action: "Download files" }),
      request: { body: jsonBody(z.strictObject({ path: filePathSchema })) },
      responses: created(jobSchema),
    }),
    async (c) => {
      const job = await startDownload(c.var.tenant, c.req.valid("json").path);
      auditDetail(c, job.description);
      return c.json(job, 201);
    },
  );
