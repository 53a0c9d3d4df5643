import { createRoute } from "@hono/zod-openapi";
import {
  documentQuerySchema,
  documentSchema,
  listedDocumentSchema,
  nameSchema,
  newDocumentSchema,
  pageQuerySchema,
  pageSchema,
  savedDocumentSchema,
} from "@tarpon/shared/contracts";
import { extensionOf } from "@tarpon/shared/files";
import { z } from "zod";
import type { DocumentKind } from "../db/schema/index.ts";
import { downloadUrl, readUpload } from "../files/files.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, NO_CONTENT, ok, REDIRECT, router } from "../http/routing.ts";
import { deleteDocument, findDocument, listVersions, presentDocument, renameMatrix } from "./documents.ts";
import { importDocument } from "./import.ts";
import { listDocuments } from "./listing.ts";

const versionQuery = z.object({ version: z.coerce.number<string | number>().pipe(z.int32().min(1)).optional() });

export const documentRoutes = (kind: DocumentKind) =>
  router()
    .openapi(
      createRoute({
        method: "get",
        path: "/",
        summary: `List each ${kind} at its latest version`,
        ...allow("viewer"),
        request: { query: documentQuerySchema },
        responses: ok(pageSchema(listedDocumentSchema)),
      }),
      async (c) => c.json(await listDocuments(c.var.tenant, kind, c.req.valid("query")), 200),
    )
    .openapi(
      createRoute({
        method: "post",
        path: "/",
        summary: `Save an upload as a ${kind}, or as the next version of the one with its name`,
        ...allow("tester", { action: `Save a ${kind}` }),
        request: { body: jsonBody(newDocumentSchema) },
        responses: created(savedDocumentSchema),
      }),
      async (c) => {
        const { uploadId, ...choices } = c.req.valid("json");
        const file = await readUpload(c.var.tenant, uploadId);
        return c.json(await importDocument(c.var.tenant, kind, file, choices), 201);
      },
    )
    .openapi(
      createRoute({
        method: "get",
        path: "/{id}",
        summary: `Describe a ${kind}`,
        ...allow("viewer"),
        request: { params: idParams },
        responses: ok(documentSchema),
      }),
      async (c) => c.json(presentDocument(await findDocument(c.var.tenant, kind, c.req.valid("param").id)), 200),
    )
    .openapi(
      createRoute({
        method: "get",
        path: "/{id}/versions",
        summary: `List a ${kind}'s versions, newest first`,
        ...allow("viewer"),
        request: { params: idParams, query: pageQuerySchema },
        responses: ok(pageSchema(documentSchema)),
      }),
      async (c) => c.json(await listVersions(c.var.tenant, kind, c.req.valid("param").id, c.req.valid("query")), 200),
    )
    .openapi(
      createRoute({
        method: "get",
        path: "/{id}/file",
        summary: `Download a ${kind}`,
        ...allow("viewer"),
        request: { params: idParams, query: versionQuery },
        responses: REDIRECT,
      }),
      async (c) => {
        const { name, object } = await findDocument(
          c.var.tenant,
          kind,
          c.req.valid("param").id,
          c.req.valid("query").version,
        );
        // Under its present name, so that uploading it again makes the next version of a renamed matrix.
        const fileName = extensionOf(name) === extensionOf(object.name) ? name : object.name;
        return c.redirect(await downloadUrl(c.var.tenant, object, { fileName }));
      },
    )
    .openapi(
      createRoute({
        method: "delete",
        path: "/{id}",
        summary: `Delete a ${kind}; runs keep the version that they pinned`,
        ...allow("tester", { action: `Delete a ${kind}`, priority: "WARN" }),
        request: { params: idParams },
        responses: NO_CONTENT,
      }),
      async (c) => {
        await deleteDocument(c.var.tenant, kind, c.req.valid("param").id);
        return c.body(null, 204);
      },
    );

/** A dictionary has no such route, as services and rows refer to it by its name. */
export const matrixRenameRoute = router().openapi(
  createRoute({
    method: "patch",
    path: "/matrices/{id}",
    summary: "Rename a matrix",
    ...allow("tester", { action: "Rename a matrix" }),
    request: { params: idParams, body: jsonBody(z.strictObject({ name: nameSchema })) },
    responses: ok(documentSchema),
  }),
  async (c) => c.json(await renameMatrix(c.var.tenant, c.req.valid("param").id, c.req.valid("json").name), 200),
);
