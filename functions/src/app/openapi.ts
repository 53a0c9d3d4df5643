import type { OpenAPIHono } from "@hono/zod-openapi";
import { API_PATH, WORKSPACE_HEADER } from "@tarpon/shared/contracts";
import type { ApiEnv } from "../http/routing.ts";

const METHODS = ["get", "post", "put", "patch", "delete"] as const;

const DESCRIPTION = `Each operation's \`x-access\` is the least role that may call it (viewer, tester or admin), or says that \
it is for anyone, for a signed-in user or for a runner. A list answers \`{items, nextCursor}\`, and only a null \
\`nextCursor\` marks its end. Every refusal is an \`Error\`.`;

const workspaceParameter = {
  name: WORKSPACE_HEADER,
  in: "header",
  description: "The workspace to act in, in place of the session's",
  schema: { type: "string", format: "uuid" },
} as const;

const securitySchemesOf = (origin: string) =>
  ({
    apiKey: { type: "http", scheme: "bearer", description: "An API key" },
    session: {
      type: "apiKey",
      in: "cookie",
      name: `${origin.startsWith("https:") ? "__Secure-" : ""}tarpon.session_token`,
      description: "Set by signing in",
    },
    runnerToken: { type: "http", scheme: "bearer", description: "A runner's token" },
  }) as const;

/** `GET /runs/{id}/cases` is `getRunsByIdCases`. */
function operationIdOf(method: string, route: string): string {
  const words = route.replaceAll("{", "by/").match(/[a-z0-9]+/gi) ?? [];
  return method + words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
}

/** The generator leaves a regular expression's flags on its end, where no text can match them. */
const withoutFlags = (key: string, value: unknown) =>
  key === "pattern" && typeof value === "string" ? value.replace(/\$\/[a-z]+$/, "$") : value;

/** The routes' declarations, with what follows from each one's method, path and guard, as JSON. */
export function describeApi(app: OpenAPIHono<ApiEnv>, origin: string): string {
  const document = app.getOpenAPI31Document({
    openapi: "3.1.0",
    info: { title: "Tarpon", version: "1", description: DESCRIPTION },
    servers: [{ url: origin }],
  });
  const tags = new Set<string>();
  for (const [path, item] of Object.entries(document.paths ?? {})) {
    const route = path.slice(API_PATH.length);
    const [, tag = ""] = route.split("/");
    tags.add(tag);
    for (const method of METHODS) {
      const operation = item[method];
      if (!operation) continue;
      Object.assign(operation, { operationId: operationIdOf(method, route), tags: [tag] });
      if (operation.security?.some((schemes) => "apiKey" in schemes)) {
        operation.parameters = [...(operation.parameters ?? []), { $ref: "#/components/parameters/Workspace" }];
      }
    }
  }
  const components = { securitySchemes: securitySchemesOf(origin), parameters: { Workspace: workspaceParameter } };
  const described = {
    ...document,
    tags: [...tags].sort().map((name) => ({ name })),
    components: { ...document.components, ...components },
  };
  return JSON.stringify(described, withoutFlags);
}
