import { createRoute } from "@hono/zod-openapi";
import { newUploadSchema, uploadSchema } from "@tarpon/shared/contracts";
import { CHANGES_NOTHING } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, jsonBody, router } from "../http/routing.ts";
import { createUpload } from "./files.ts";

export const fileRoutes = router().openapi(
  createRoute({
    method: "post",
    path: "/uploads",
    summary: "Get a URL to PUT a file to",
    ...allow("tester", CHANGES_NOTHING),
    request: { body: jsonBody(newUploadSchema) },
    responses: created(uploadSchema),
  }),
  async (c) => c.json(await createUpload(c.var.tenant, c.req.valid("json")), 201),
);
