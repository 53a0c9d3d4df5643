import { createRoute } from "@hono/zod-openapi";
import {
  environmentSchema,
  idSchema,
  nameSchema,
  pageQuerySchema,
  pageSchema,
  problemSchema,
  serviceConfigSchema,
  serviceSchema,
} from "@tarpon/shared/contracts";
import { z } from "zod";
import { only } from "../db/database.ts";
import { discardUpload, readUpload } from "../files/files.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { createEnvironment, deleteEnvironment, findEnvironment, listEnvironments } from "./environments.ts";
import { deleteService, importServices, listServices, saveServices } from "./services.ts";

const serviceParams = idParams.extend({ name: nameSchema });
const problems = z.array(problemSchema);

export const environmentRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/environments",
      summary: "List the environments, by name",
      ...allow("viewer"),
      request: { query: pageQuerySchema },
      responses: ok(pageSchema(environmentSchema)),
    }),
    async (c) => c.json(await listEnvironments(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/environments",
      summary: "Make an environment",
      ...allow("tester", { action: "Make an environment" }),
      request: { body: jsonBody(z.object({ name: nameSchema })) },
      responses: created(environmentSchema),
    }),
    async (c) => c.json(await createEnvironment(c.var.tenant, c.req.valid("json").name), 201),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/environments/{id}",
      summary: "Describe an environment",
      ...allow("viewer"),
      request: { params: idParams },
      responses: ok(environmentSchema),
    }),
    async (c) => c.json(await c.var.tenant.transaction((tx) => findEnvironment(tx, c.req.valid("param").id)), 200),
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/environments/{id}",
      summary: "Delete an environment and its services",
      ...allow("tester", { action: "Delete an environment", priority: "WARN" }),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      await deleteEnvironment(c.var.tenant, c.req.valid("param").id);
      return c.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/environments/{id}/services",
      summary: "List an environment's services, without their secrets",
      ...allow("viewer"),
      request: { params: idParams, query: pageQuerySchema },
      responses: ok(pageSchema(serviceSchema)),
    }),
    async (c) => c.json(await listServices(c.var.tenant, c.req.valid("param").id, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/environments/{id}/services",
      summary: "Import an uploaded service file or zip, replacing the services of the same names",
      ...allow("tester", { action: "Import services" }),
      request: { params: idParams, body: jsonBody(z.object({ uploadId: idSchema })) },
      responses: ok(z.object({ items: z.array(serviceSchema), problems })),
    }),
    async (c) => {
      const file = await readUpload(c.var.tenant, c.req.valid("json").uploadId);
      const imported = await importServices(c.var.tenant, c.req.valid("param").id, file);
      await discardUpload(c.var.tenant, c.req.valid("json").uploadId);
      return c.json(imported, 200);
    },
  )
  .openapi(
    createRoute({
      method: "put",
      path: "/environments/{id}/services/{name}",
      summary: "Make or replace a service; a secret that is left out is kept, and an empty one removed",
      ...allow("tester", { action: "Save a service" }),
      request: { params: serviceParams, body: jsonBody(serviceConfigSchema.omit({ name: true })) },
      responses: ok(z.object({ ...serviceSchema.shape, problems })),
    }),
    async (c) => {
      const { id, name } = c.req.valid("param");
      const saved = await saveServices(c.var.tenant, id, [{ ...c.req.valid("json"), name }]);
      return c.json({ ...only(saved.items), problems: saved.problems }, 200);
    },
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/environments/{id}/services/{name}",
      summary: "Delete a service",
      ...allow("tester", { action: "Delete a service", priority: "WARN" }),
      request: { params: serviceParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      const { id, name } = c.req.valid("param");
      await deleteService(c.var.tenant, id, name);
      return c.body(null, 204);
    },
  );
