export * from "./address-guard.ts";
export * from "./clock.ts";
export * from "./environment.ts";
export * from "./folder-state.ts";
export type { Crossing, ManagedService } from "./managed-service.ts";
export * from "./message-record.ts";
export type * from "./service.ts";
