export type * from "./action-context.ts";
export { LINGER_MILLIS } from "./diagnosis/analyst.ts";
export type { HistoryQuery, MessageHistory } from "./history.ts";
export type { MachineAccess } from "./run-context.ts";
export { RunControl } from "./run-control.ts";
export * from "./run-matrix.ts";
