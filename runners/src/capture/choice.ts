import {
  databaseClient,
  httpClient,
  oracleClient,
  SERVICE_TYPES,
  soapClient,
  webSocketClient,
} from "@tarpon/shared/services";
import type { ManagedService } from "../services/index.ts";

/** Where a capture is kept. What `write` is given always ends with a whole packet. */
export interface CaptureStore {
  /** Throws when it can take no more. */
  write(bytes: Buffer): void;
  /** Resolves once all is safely written. */
  close(): Promise<void>;
  /** A lower limit than the usual one. */
  maxBytes?: number;
}

/** Undefined when they are faulty, which the service's start reports. */
export function settingsOf(service: ManagedService) {
  try {
    return service.settings();
  } catch {
    return undefined;
  }
}

const asksForDump = (service: ManagedService) =>
  Object.entries(service.config.settings).some(([name, text]) => /^performDump$/i.test(name) && text !== "false") &&
  settingsOf(service)?.performDump === true;

/** The run's option speaks for all its services. Without it, each has its `performDump`. */
export const isChosen = (service: ManagedService, option: boolean | undefined) => option ?? asksForDump(service);

const WEB_TYPES = [httpClient, soapClient, webSocketClient].map(({ type }) => type);
const DATABASE_TYPES = [databaseClient, oracleClient].map(({ type }) => type);

export function whyNotCaptured({ config: { type } }: ManagedService): string | undefined {
  if (WEB_TYPES.includes(type)) return "secrets in HTTP and WebSocket bytes cannot be masked surely";
  if (DATABASE_TYPES.includes(type)) return "a database's login and results cannot be masked";
  return SERVICE_TYPES.some((each) => each.type === type) ? undefined : "a plugin has its own sockets";
}
