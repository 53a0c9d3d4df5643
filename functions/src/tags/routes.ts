import { createRoute } from "@hono/zod-openapi";
import {
  countSchema,
  newTagSchema,
  pageQuerySchema,
  pageSchema,
  runTagChangeSchema,
  tagChangeSchema,
  tagGroupNameSchema,
  tagGroupSchema,
  tagQuerySchema,
  tagSchema,
} from "@tarpon/shared/contracts";
import { z } from "zod";
import { auditDetail } from "../audit/requests.ts";
import { allow } from "../http/access.ts";
import { created, idParams, jsonBody, NO_CONTENT, ok, router } from "../http/routing.ts";
import { removeRunsByTag } from "../statistics/removal.ts";
import { createGroup, deleteGroup, listGroups, renameGroup } from "./groups.ts";
import { changeTag, createTag, deleteTag, findTag, listTags, retagRun } from "./tags.ts";

export const tagRoutes = router()
  .openapi(
    createRoute({
      method: "get",
      path: "/tags",
      summary: "List the tags, by name",
      ...allow("viewer"),
      request: { query: tagQuerySchema },
      responses: ok(pageSchema(tagSchema)),
    }),
    async (c) => c.json(await c.var.tenant.transaction((tx) => listTags(tx, c.req.valid("query"))), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/tags",
      summary: "Register a tag",
      ...allow("tester", { action: "Register a tag" }),
      request: { body: jsonBody(newTagSchema) },
      responses: created(tagSchema),
    }),
    async (c) => c.json(await c.var.tenant.transaction((tx) => createTag(tx, c.req.valid("json"))), 201),
  )
  .openapi(
    createRoute({
      method: "patch",
      path: "/tags/{id}",
      summary: "Rename a tag on every run, or move it to another group or to none",
      ...allow("tester", { action: "Change a tag" }),
      request: { params: idParams, body: jsonBody(tagChangeSchema) },
      responses: ok(tagSchema),
    }),
    async (c) =>
      c.json(await c.var.tenant.transaction((tx) => changeTag(tx, c.req.valid("param").id, c.req.valid("json"))), 200),
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/tags/{id}",
      summary: "Delete a tag, and take it off every run",
      ...allow("tester", { action: "Delete a tag", priority: "WARN" }),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      auditDetail(c, await c.var.tenant.transaction((tx) => deleteTag(tx, c.req.valid("param").id)));
      return c.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/tags/{id}/runs",
      summary: "Remove the finished runs that have a tag from the statistics. The runs and their reports stay",
      ...allow("admin", { action: "Remove a tag's runs from the statistics", priority: "WARN" }),
      request: { params: idParams },
      responses: ok(z.object({ removed: countSchema })),
    }),
    async (c) => {
      const tag = await c.var.tenant.transaction((tx) => findTag(tx, c.req.valid("param").id));
      auditDetail(c, tag.name);
      return c.json(await removeRunsByTag(c.var.tenant, tag), 200);
    },
  )
  .openapi(
    createRoute({
      method: "patch",
      path: "/runs/{id}/tags",
      summary: "Tag or untag a run. A new tag is registered",
      ...allow("tester", { action: "Change a run's tags" }),
      request: { params: idParams, body: jsonBody(runTagChangeSchema) },
      responses: ok(z.object({ tags: z.array(z.string()) })),
    }),
    async (c) => {
      const change = c.req.valid("json");
      const { number, tags } = await c.var.tenant.transaction((tx) => retagRun(tx, c.req.valid("param").id, change));
      const changes = [...change.add.map((tag) => `+${tag}`), ...change.remove.map((tag) => `-${tag}`)];
      auditDetail(c, `#${number}: ${changes.join(", ")}`);
      return c.json({ tags }, 200);
    },
  )
  .openapi(
    createRoute({
      method: "get",
      path: "/tag-groups",
      summary: "List the groups of tags, by name",
      ...allow("viewer"),
      request: { query: pageQuerySchema },
      responses: ok(pageSchema(tagGroupSchema)),
    }),
    async (c) => c.json(await c.var.tenant.transaction((tx) => listGroups(tx, c.req.valid("query"))), 200),
  )
  .openapi(
    createRoute({
      method: "post",
      path: "/tag-groups",
      summary: "Add a group of tags",
      ...allow("tester", { action: "Add a group of tags" }),
      request: { body: jsonBody(tagGroupNameSchema) },
      responses: created(tagGroupSchema),
    }),
    async (c) => c.json(await c.var.tenant.transaction((tx) => createGroup(tx, c.req.valid("json").name)), 201),
  )
  .openapi(
    createRoute({
      method: "patch",
      path: "/tag-groups/{id}",
      summary: "Rename a group of tags",
      ...allow("tester", { action: "Rename a group of tags" }),
      request: { params: idParams, body: jsonBody(tagGroupNameSchema) },
      responses: ok(tagGroupSchema),
    }),
    async (c) =>
      c.json(
        await c.var.tenant.transaction((tx) => renameGroup(tx, c.req.valid("param").id, c.req.valid("json").name)),
        200,
      ),
  )
  .openapi(
    createRoute({
      method: "delete",
      path: "/tag-groups/{id}",
      summary: "Delete a group, and leave its tags without one",
      ...allow("tester", { action: "Delete a group of tags", priority: "WARN" }),
      request: { params: idParams },
      responses: NO_CONTENT,
    }),
    async (c) => {
      auditDetail(c, await c.var.tenant.transaction((tx) => deleteGroup(tx, c.req.valid("param").id)));
      return c.body(null, 204);
    },
  );
