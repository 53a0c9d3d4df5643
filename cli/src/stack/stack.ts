import { setTimeout as sleep } from "node:timers/promises";
import { getRequestListener, type HttpBindings } from "@hono/node-server";
import { createApp, createFirstWorkspace, type Platform } from "@tarpon/functions/app";
import { migrate } from "@tarpon/functions/db";
import { workOnJobs } from "@tarpon/functions/jobs";
import { expireLeases, sweep } from "@tarpon/functions/sweeper";
import { openStorage } from "@tarpon/shared/storage";
import { openDataFolder } from "./data-folder.ts";
import { connectToDatabase, openEmbeddedDatabase } from "./database.ts";
import { demoSource } from "./demo.ts";
import { takePort } from "./front-door.ts";
import { ProcessLauncher } from "./launcher.ts";
import { type MailOptions, openMailer } from "./mail.ts";
import { servePortal } from "./portal.ts";
import { closeServer } from "./servers.ts";
import { STORAGE_PATH, type StandIns, startStandIns } from "./stand-ins.ts";

export interface StackOptions {
  /** 0 takes any free one. */
  port: number;
  dataDir: string;
  /** In place of the embedded database. */
  databaseUrl?: string;
  /** The driver for `databaseUrl`, in place of node-postgres. */
  connect?: typeof connectToDatabase;
  mail?: MailOptions;
  rateLimits?: Platform["rateLimits"];
  portalDir: string;
  demoDir: string;
  /** Node's arguments for the `tarpon` command, which runners are started with. */
  command: string[];
  leaseMillis?: number;
  sweepMillis?: number;
  logError: Platform["logError"];
}

export interface Stack {
  url: string;
  /** The first workspace's, on the first start only. */
  apiKey?: string;
  platform: Platform;
  launcher: ProcessLauncher;
  standIns: StandIns;
  stop(): Promise<void>;
}

const LEASE_MILLIS = 60_000;
const SWEEP_MILLIS = 2000;

/** Returns the way to stop, which waits for the work in hand. */
function keepDoing(work: (stopping: AbortSignal) => Promise<void>, millis: number): () => Promise<void> {
  const stopping = new AbortController();
  const { signal } = stopping;
  const working = (async () => {
    while (await sleep(millis, true, { signal }).catch(() => false)) await work(signal);
  })();
  return () => {
    stopping.abort();
    return working;
  };
}

async function assemble(options: StackOptions, defer: (undo: () => unknown) => void): Promise<Omit<Stack, "stop">> {
  const { databaseUrl, connect = connectToDatabase, logError } = options;
  const { server, url, open } = await takePort(options.port);
  defer(() => closeServer(server));
  const data = await openDataFolder(options.dataDir);
  defer(data.unlock);
  const { database, close } = await (databaseUrl
    ? connect(databaseUrl, (error) => logError("holding a database connection", error))
    : openEmbeddedDatabase(data.path));
  defer(close);
  await migrate(database);
  const standIns = await startStandIns(data.path, defer);
  const storage = openStorage(standIns.config);
  defer(storage.close);
  // Before the stores close, so that no request finds them gone.
  defer(() => closeServer(server));

  const launcher = new ProcessLauncher({
    command: options.command,
    server: url,
    async onLost(runnerId, how) {
      logError("keeping a runner", new Error(`It ended with ${how}.`));
      await expireLeases(platform, runnerId).catch((error) => logError("withdrawing a lost runner's leases", error));
    },
  });
  const platform: Platform = {
    database,
    storage,
    storageFor: async () => standIns.config,
    publicUrl: standIns.publicUrl,
    launcher,
    demo: demoSource(options.demoDir, data),
    mailer: openMailer(data.path, options.mail),
    rateLimits: options.rateLimits,
    origin: url,
    masterKey: data.manifest.masterKey,
    leaseMillis: options.leaseMillis ?? LEASE_MILLIS,
    addressOf: (bindings) => (bindings as HttpBindings).incoming.socket.remoteAddress,
    logError,
  };
  const [api, portal] = [createApp(platform), servePortal(options.portalDir)];
  const answer = getRequestListener((request, bindings) =>
    new URL(request.url).pathname.startsWith("/api/") ? api.fetch(request, bindings) : portal(request),
  );
  // The runners of an earlier server ended with it.
  await expireLeases(platform);
  open((request, response) =>
    (request.url?.startsWith(`${STORAGE_PATH}/`) ? standIns.servePresigned : answer)(request, response),
  );
  defer(() => launcher.stopAll());
  await sweep(platform);
  const sweepMillis = options.sweepMillis ?? SWEEP_MILLIS;
  defer(keepDoing(() => sweep(platform), sweepMillis));
  defer(keepDoing((stopping) => workOnJobs(platform, stopping), sweepMillis));
  return { url, apiKey: await createFirstWorkspace(platform), platform, launcher, standIns };
}

/** The whole platform in this process, with runners as its children. A start that fails leaves nothing open. */
export async function startStack(options: StackOptions): Promise<Stack> {
  const undoing: (() => unknown)[] = [];
  async function stop(): Promise<void> {
    for (const undo of undoing.splice(0).reverse()) {
      try {
        await undo();
      } catch (error) {
        options.logError("stopping", error);
      }
    }
  }
  try {
    return { ...(await assemble(options, (undo) => undoing.push(undo))), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
