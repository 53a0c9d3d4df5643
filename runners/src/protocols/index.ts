import type { ServiceType } from "../services/service.ts";
import { fixClientType, fixServerType } from "./fix/index.ts";
import { fakeType, loopbackType } from "./in-memory/index.ts";

/** Every protocol that a runner speaks. Each has its declaration in `SERVICE_TYPES`. */
export const SERVICE_IMPLEMENTATIONS: readonly ServiceType[] = [fixClientType, fixServerType, fakeType, loopbackType];
