import { createRoute } from "@hono/zod-openapi";
import {
  glossaryQuerySchema,
  glossarySchema,
  jobSchema,
  messageExportSchema,
  messagePageSchema,
  messageRecordSchema,
  messageSearchSchema,
  messageTailSchema,
  pageQuerySchema,
  pageSchema,
  tailPageSchema,
} from "@tarpon/shared/contracts";
import { auditDetail, CHANGES_NOTHING } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, ok, router } from "../http/routing.ts";
import { startExport } from "./export.ts";
import { glossaryOf } from "./glossary.ts";
import { listRunMessages, searchMessages } from "./search.ts";
import { tailMessages } from "./tail.ts";

// A query can outgrow a URL, so it goes in a body.

export const messageRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/runs/{id}/messages",
      summary: "List a run's stored messages, in the order seen",
      ...allow("viewer"),
      request: { params: idParams, query: pageQuerySchema },
      responses: ok(pageSchema(messageRecordSchema)),
    }),
    async (c) => c.json(await listRunMessages(c.var.tenant, c.req.valid("param").id, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/messages/search",
      summary: "Find stored messages. A long search answers with what it has, and a cursor",
      ...allow("viewer", CHANGES_NOTHING),
      request: { body: jsonBody(messageSearchSchema) },
      responses: ok(messagePageSchema),
    }),
    async (c) => c.json(await searchMessages(c.var.tenant, c.req.valid("json")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/messages/tail",
      summary: "Get the matching messages stored since the last call",
      ...allow("viewer", CHANGES_NOTHING),
      request: { body: jsonBody(messageTailSchema) },
      responses: ok(tailPageSchema),
    }),
    async (c) => c.json(await tailMessages(c.var.tenant, c.req.valid("json")), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/messages/glossary",
      summary: "A dictionary's message types, fields and enum values, as a query writes them",
      ...allow("viewer"),
      request: { query: glossaryQuerySchema },
      responses: ok(glossarySchema),
    }),
    async (c) => c.json(await glossaryOf(c.var.tenant, c.req.valid("query").dictionary), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/messages/exports",
      summary: "Start a job that writes the matching messages to a file",
      ...allow("viewer", { action: "Export messages" }),
      request: { body: jsonBody(messageExportSchema) },
      responses: created(jobSchema),
    }),
    async (c) => {
      const job = await startExport(c.var.tenant, c.req.valid("json"));
      auditDetail(c, job.description);
      return c.json(job, 201);
    },
  );
