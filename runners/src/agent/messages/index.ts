export { BetweenRuns } from "./between-runs.ts";
export { RunMessages } from "./run-messages.ts";
