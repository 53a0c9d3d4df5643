import { createRoute } from "@hono/zod-openapi";
import {
  libraryOutlineSchema,
  libraryQuerySchema,
  librarySchema,
  libraryScriptQuerySchema,
  newLibrarySchema,
  newTestLibraryFileSchema,
  pageQuerySchema,
  pageSchema,
  plannedScriptSchema,
  savedLibrarySchema,
  testLibraryFileSchema,
} from "@tarpon/shared/contracts";
import { auditDetail } from "../audit/requests.ts";
import { consumeUpload } from "../environments/attachments.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { uploadLibrary } from "./import.ts";
import { listLibraries } from "./libraries.ts";
import { listPlannedScripts, outlineLibrary } from "./preview.ts";
import { deleteLibrary } from "./removal.ts";
import { deleteFromTestLibrary, listTestLibrary, storeInTestLibrary } from "./test-library.ts";

export const libraryRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/libraries",
      summary: "List the Big Button libraries, without the temporary ones",
      ...allow("viewer"),
      request: { query: libraryQuerySchema },
      responses: ok(pageSchema(librarySchema)),
    }),
    async (c) => c.json(await listLibraries(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/libraries",
      summary: "Import uploads as a library, or in place of the one with its name",
      ...allow("tester", { action: "Save a library" }),
      request: { body: jsonBody(newLibrarySchema) },
      responses: created(savedLibrarySchema),
    }),
    async (c) => c.json(await uploadLibrary(c.var.tenant, c.req.valid("json"), c.var.caller.actor.name), 201),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/libraries/{id}",
      summary: "Describe a library, with its problems, executors and lists",
      ...allow("viewer"),
      request: { params: idParams },
      responses: ok(libraryOutlineSchema),
    }),
    async (c) => c.json(await outlineLibrary(c.var.tenant, c.req.valid("param").id), 200),
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/libraries/{id}/scripts",
      summary: "List a library's scripts, with the options that they would run with",
      ...allow("viewer"),
      request: { params: idParams, query: libraryScriptQuerySchema },
      responses: ok(pageSchema(plannedScriptSchema)),
    }),
    async (c) => c.json(await listPlannedScripts(c.var.tenant, c.req.valid("param").id, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/libraries/{id}",
      summary: "Delete a library; its Big Buttons stay",
      ...allow("tester", { action: "Delete a library", priority: "WARN" }),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      auditDetail(c, await deleteLibrary(c.var.tenant, c.req.valid("param").id));
      return c.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/test-library",
      summary: "List the files that paths in Sailfish's API refer to",
      ...allow("viewer"),
      request: { query: pageQuerySchema },
      responses: ok(pageSchema(testLibraryFileSchema)),
    }),
    async (c) => c.json(await listTestLibrary(c.var.tenant, c.req.valid("query")), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/test-library",
      summary: "Store an upload in the test library, under its file name",
      ...allow("tester", { action: "Save a file in the test library" }),
      request: { body: jsonBody(newTestLibraryFileSchema) },
      responses: created(testLibraryFileSchema),
    }),
    async (c) => {
      const [{ tenant }, { uploadId, overwrite }] = [c.var, c.req.valid("json")];
      const stored = await consumeUpload(tenant, uploadId, (file) => storeInTestLibrary(tenant, file, { overwrite }));
      return c.json(stored, 201);
    },
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/test-library/{id}",
      summary: "Delete a file of the test library",
      ...allow("tester", { action: "Delete a file of the test library", priority: "WARN" }),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      auditDetail(c, await deleteFromTestLibrary(c.var.tenant, c.req.valid("param").id));
      return c.body(null, 204);
    },
  );
