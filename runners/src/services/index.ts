export * from "./address-guard.ts";
export * from "./clock.ts";
export * from "./environment.ts";
export * from "./folder-state.ts";
export * from "./lazy-service-type.ts";
export { type Crossing, type ManagedService, messagesCrossed } from "./managed-service.ts";
export * from "./message-record.ts";
export type * from "./service.ts";
