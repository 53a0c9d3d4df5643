export * from "./doorbell.ts";
export * from "./keys.ts";
export * from "./message-chunks.ts";
export * from "./messages.ts";
export * from "./objects.ts";
export * from "./service-state.ts";
export * from "./storage.ts";
