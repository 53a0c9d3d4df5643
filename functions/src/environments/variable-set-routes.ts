import { createRoute } from "@hono/zod-openapi";
import {
  importSchema,
  newVariableSetSchema,
  pageQuerySchema,
  pageSchema,
  variableSetSchema,
} from "@tarpon/shared/contracts";
import { z } from "zod";
import { auditDetail } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { asAttachment, attachment, consumeUpload } from "./attachments.ts";
import { exportVariableSet, importVariableSets } from "./transfer.ts";
import { deleteVariableSet, findVariableSet, listVariableSets, saveVariableSet } from "./variable-sets.ts";

export const variableSetRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/variable-sets",
      summary: "List the variable sets, by name, without their secrets",
      ...allow("viewer"),
      request: { query: pageQuerySchema },
      responses: ok(pageSchema(variableSetSchema)),
    }),
    async (c) => c.json(await listVariableSets(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/variable-sets",
      summary: "Make a variable set",
      ...allow("tester", { action: "Make a variable set" }),
      request: { body: jsonBody(newVariableSetSchema) },
      responses: created(variableSetSchema),
    }),
    async (c) => c.json(await saveVariableSet(c.var.tenant, c.req.valid("json")), 201),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/variable-sets/import",
      summary: "Import an uploaded YAML or JSON file of variable sets",
      ...allow("tester", { action: "Import variable sets" }),
      request: { body: jsonBody(importSchema) },
      responses: ok(
        z.object({ saved: z.array(variableSetSchema.pick({ id: true, name: true })), skipped: z.array(z.string()) }),
      ),
    }),
    async (c) => {
      const { tenant } = c.var;
      const { uploadId, existing } = c.req.valid("json");
      const imported = await consumeUpload(tenant, uploadId, (file) => importVariableSets(tenant, file, existing));
      auditDetail(c, imported.saved.map(({ name }) => name).join(", "));
      return c.json(imported, 200);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/variable-sets/{id}",
      summary: "Describe a variable set",
      ...allow("viewer"),
      request: { params: idParams },
      responses: ok(variableSetSchema),
    }),
    async (c) => c.json(await findVariableSet(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "put",
      path: "/variable-sets/{id}",
      summary: "Replace a variable set; a secret that is left out is kept, and an empty one removed",
      ...allow("tester", { action: "Save a variable set" }),
      request: { params: idParams, body: jsonBody(newVariableSetSchema) },
      responses: ok(variableSetSchema),
    }),
    async (c) => c.json(await saveVariableSet(c.var.tenant, c.req.valid("json"), c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/variable-sets/{id}/export",
      summary: "Download a variable set as YAML, without its secrets",
      ...allow("viewer"),
      request: { params: idParams },
      responses: attachment("application/yaml"),
    }),
    async (c) => asAttachment(await exportVariableSet(c.var.tenant, c.req.valid("param").id), "application/yaml"),
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/variable-sets/{id}",
      summary: "Delete a variable set that no environment uses",
      ...allow("tester", { action: "Delete a variable set", priority: "WARN" }),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      auditDetail(c, await deleteVariableSet(c.var.tenant, c.req.valid("param").id));
      return c.body(null, 204);
    },
  );
