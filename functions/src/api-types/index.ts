import type { routes } from "../app/routes.ts";

/** For a typed client: `hc<Api>("/api/v1")`. */
export type Api = typeof routes;
