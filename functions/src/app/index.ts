export { createFirstWorkspace } from "../accounts/workspaces.ts";
export type { DemoSource, Platform, RunnerLauncher } from "../platform/platform.ts";
export { createApp } from "./app.ts";
