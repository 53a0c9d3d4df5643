export * from "./administration.ts";
export * from "./assets.ts";
export * from "./jobs.ts";
export * from "./messages.ts";
export * from "./runs.ts";
export * from "./services.ts";
export * from "./users.ts";
export * from "./workspaces.ts";
