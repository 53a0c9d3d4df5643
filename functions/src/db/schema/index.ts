export * from "./administration.ts";
export * from "./assets.ts";
export * from "./runs.ts";
export * from "./services.ts";
export * from "./users.ts";
export * from "./workspaces.ts";
