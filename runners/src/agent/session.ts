import type { ApiClient } from "@tarpon/shared/client";
import { runnerSessionSchema } from "@tarpon/shared/contracts";
import { openStorage, type Storage } from "@tarpon/shared/storage";

/** A runner's way to the API and the stores. */
export interface Session {
  /** It retries for as long as a lease lasts. */
  api: ApiClient;
  storage: Storage;
  workspaceId: string;
  runnerId: string;
  queueUrl: string;
  leaseMillis: number;
  logError(doing: string, error: unknown): void;
}

export async function openSession(api: ApiClient, logError: Session["logError"]): Promise<Session> {
  const { storage, ...facts } = await api.post("/runner/session", {}, runnerSessionSchema);
  return { ...facts, api: api.withPatience(facts.leaseMillis), storage: openStorage(storage), logError };
}
