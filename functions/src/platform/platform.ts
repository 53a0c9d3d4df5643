import type { Runner, RunnerSession, StorageConfig } from "@tarpon/shared/contracts";
import type { InputFile } from "@tarpon/shared/files";
import type { RunnerAddress, Storage } from "@tarpon/shared/storage";
import { inWorkspace, type Sql } from "../db/database.ts";
import type { Mailer } from "../mail/mailer.ts";
import type { RateLimitOverrides } from "../rate-limits/rules.ts";

export interface RunnerLauncher {
  /** Starts the runner unless it is alive. `issueToken` withdraws the earlier token, so call it only to start one. */
  ensureRunning(runner: RunnerAddress, issueToken: () => Promise<string>): Promise<void>;
  /** Ends a runner that has been given up, as it may hang with its connections open. */
  kill?(runner: RunnerAddress): Promise<void>;
}

export interface DemoSource {
  /** Named by their paths within the demo's folder. */
  files(): Promise<InputFile[]>;
  /** A port that the workspace's runner can listen on. */
  choosePort(): Promise<number>;
}

/** All that the handlers need from outside, and so all that differs between a laptop and the cloud. */
export interface Platform {
  /** Sees every workspace: only for finding who is calling, and for the sweeper. */
  database: Sql;
  storage: Storage;
  /** What a runner is given to reach the stores. */
  storageFor(runner: RunnerAddress, kind: Runner["kind"]): Promise<StorageConfig>;
  /** The API, the database and the stores: webhooks and a hosted runner's services may not connect to them. */
  ownServers: NonNullable<RunnerSession["guarded"]>;
  /** In the cloud, where a private address would be one of the platform's own network. */
  publicWebhooksOnly: boolean;
  /** Where a client reaches a presigned URL. */
  publicUrl(presigned: string): string;
  launcher: RunnerLauncher;
  demo: DemoSource;
  mailer: Mailer;
  rateLimits?: RateLimitOverrides;
  /** The address that users open. */
  origin: string;
  /** Signs sessions and encrypts secrets. Without it, stored secrets cannot be read. */
  masterKey: string;
  leaseMillis: number;
  /** The client's network address, from the host's bindings and never from a header that the client can write. */
  addressOf(bindings: unknown): string | undefined;
  /** The body of a GET, which a `Request` cannot hold and Sailfish's statistics exports take. */
  bodyOfGet?(bindings: unknown): AsyncIterable<Uint8Array>;
  /** For a fault that no caller can be told of in full. */
  logError(doing: string, error: unknown): void;
}

/** One workspace's view of the platform. Every operation takes one. */
export interface Tenant {
  platform: Platform;
  workspaceId: string;
  transaction<T>(work: (tx: Sql) => Promise<T>): Promise<T>;
}

export const tenantOf = (platform: Platform, workspaceId: string): Tenant => ({
  platform,
  workspaceId,
  transaction: (work) => inWorkspace(platform.database, workspaceId, work),
});
