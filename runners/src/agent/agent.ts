import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { ApiClient, Refusal } from "@tarpon/shared/client";
import { type Claim, claimSchema } from "@tarpon/shared/contracts";
import { z } from "zod";
import { FlightOrders } from "../flight/flight-orders.ts";
import { Environments } from "./environments.ts";
import { Lease } from "./lease.ts";
import { obeyOrder } from "./orders.ts";
import { runAssignment } from "./run-assignment.ts";
import { openSession, type Session, type SessionOptions } from "./session.ts";

export interface AgentOptions extends SessionOptions {
  server: string;
  token: string;
  /** Interrupts the runs in hand, records them, and closes the connections. */
  signal: AbortSignal;
  /** Takes no more work, and ends once the work in hand has. */
  draining?: AbortSignal;
  /** For a runner that the platform starts on demand: it ends after this long without work, or without the API. */
  idleMillis?: number;
  /** How long to try for, if the API cannot be reached at the start. */
  startPatienceMillis: number;
}

const DOORBELL_RETRY_MILLIS = 1000;
/** SQS may not know a new queue for a second or so. */
const DOORBELL_FAILURES_TO_TELL = 3;
const LONGEST_SILENCE_MILLIS = 10_000;

const newLeaseToken = () => randomBytes(32).toString("base64url");
const isEnding = ({ signal, draining }: AgentOptions) => signal.aborted || Boolean(draining?.aborted);

/** Takes whatever work the API hands it: the API decides which runs may go side by side. */
class Agent {
  private readonly environments: Environments;
  private readonly flights: FlightOrders;
  private readonly leases = new Map<string, Lease>();
  private readonly tasks = new Set<Promise<void>>();
  /** Kept until a claim is answered, since its work may be ours already. */
  private leaseToken = newLeaseToken();
  private lastNeededAt = performance.now();
  private isNeeded = false;
  private isApiAway = false;
  private hasNews = false;
  private wake?: () => void;

  constructor(
    private readonly session: Session,
    private readonly options: AgentOptions,
  ) {
    this.environments = new Environments(session);
    this.flights = new FlightOrders(session, (work) => this.track(work));
  }

  async work(): Promise<void> {
    const { api, journal, processId, name } = this.session;
    const deaf = new AbortController();
    const listening = this.listen(deaf.signal);
    this.options.signal.addEventListener("abort", () => this.shutDown(), { signal: deaf.signal });
    this.options.draining?.addEventListener("abort", () => this.notice(), { signal: deaf.signal });
    journal.say("INFO", `The runner "${name}" is connected to ${api.origin}.`);
    try {
      await this.takeWork()
        .then(() => this.finishRuns())
        .finally(() => deaf.abort());
    } catch (error) {
      // With its token gone it can store nothing more, and has only to log out.
      const isShutOut = error instanceof Refusal && error.code === "unauthenticated";
      this.interrupt();
      await (isShutOut ? this.environments.stopServices() : this.windDown());
      await journal.close({ sendRest: false });
      throw error;
    }
    await Promise.all([listening, this.windDown()]);
    await journal.close({ sendRest: !this.isApiAway });
    if (!this.isApiAway) await api.post("/runner/leave", { processId }, z.unknown());
  }

  private async finishRuns(): Promise<void> {
    while (this.leases.size > 0) await Promise.race(this.tasks);
  }

  private async windDown(): Promise<void> {
    // A run has to be recorded before its services go, but a command may be waiting for a logon.
    await this.finishRuns();
    this.flights.interrupt();
    await Promise.all([this.environments.closeAll(), ...this.tasks]);
  }

  private async takeWork(): Promise<void> {
    const { idleMillis = Number.POSITIVE_INFINITY } = this.options;
    const heartbeatMillis = Math.min(LONGEST_SILENCE_MILLIS, this.session.leaseMillis / 2);
    while (!isEnding(this.options)) {
      this.hasNews = false;
      const tookWork = await this.claim();
      if (tookWork || this.hasNews) continue;
      const leftMillis =
        this.isNeeded || this.tasks.size > 0 ? heartbeatMillis : this.lastNeededAt + idleMillis - performance.now();
      if (leftMillis <= 0) return this.session.journal.say("INFO", "The runner stops, as it has no work.");
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, Math.min(heartbeatMillis, leftMillis));
        this.wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
  }

  private async claim(): Promise<boolean> {
    const { session, environments, leaseToken } = this;
    const scopes = environments.storedScopes();
    const claim = await this.ask(scopes);
    if (!claim) return false;
    const { assignment, order, live, logLevels, isNeeded } = claim;
    this.leaseToken = newLeaseToken();
    session.journal.follow(logLevels);
    if (this.isNeeded) this.lastNeededAt = performance.now();
    this.isNeeded = isNeeded;
    if (live) environments.keepOnly(scopes, live).catch((error) => session.logError("closing services", error));
    await this.flights.obey(claim.flight, (runId) => runId === assignment?.runId || this.leases.has(runId));
    if (order) this.track(obeyOrder(session, environments, order, leaseToken));
    if (assignment) {
      const { runId } = assignment;
      const lease = new Lease(session, runId, leaseToken);
      this.leases.set(runId, lease);
      if (this.options.signal.aborted) lease.interrupt();
      const run = runAssignment(session, assignment, lease, environments).finally(() => {
        this.leases.delete(runId);
        this.flights.runEnded(runId);
      });
      this.track(run);
    }
    return Boolean(assignment ?? order);
  }

  /** A runner that nothing would start again waits for the API, however long it is away. */
  private async ask(scopes: string[]): Promise<Claim | undefined> {
    const { api, processId, logError } = this.session;
    const request = {
      leaseToken: this.leaseToken,
      processId,
      runIds: [...this.leases.keys()],
      scopes,
      canRecord: true,
    };
    const isOnDemand = this.options.idleMillis !== undefined;
    try {
      const claim = await (isOnDemand ? api : api.withPatience(0)).post("/runner/claim", request, claimSchema);
      this.isApiAway = false;
      return claim;
    } catch (error) {
      if (error instanceof Refusal || isOnDemand) throw error;
      if (!this.isApiAway) logError("asking for work, which it will keep doing", error);
      this.isApiAway = true;
      return undefined;
    }
  }

  private track(work: Promise<void>): void {
    const task = work
      .catch((error) => this.session.logError("working", error))
      .then(() => {
        this.tasks.delete(task);
        this.lastNeededAt = performance.now();
        this.notice();
      });
    this.tasks.add(task);
  }

  /** The process is about to be killed: a store that holds up the runs' records must not hold up the logouts. */
  private shutDown(): void {
    const { leaseMillis, logError } = this.session;
    const logOut = () => this.environments.stopServices().catch((error) => logError("logging out", error));
    setTimeout(logOut, leaseMillis / 2).unref();
    this.interrupt();
  }

  private interrupt(): void {
    for (const lease of this.leases.values()) lease.interrupt();
    this.flights.interrupt();
    this.notice();
  }

  private notice(): void {
    this.hasNews = true;
    this.wake?.();
  }

  /** A ring means only that something has changed, and the API says what. */
  private async listen(signal: AbortSignal): Promise<void> {
    const { storage, queueUrl, logError } = this.session;
    let failures = 0;
    while (!signal.aborted) {
      try {
        const rang = await storage.doorbell.wait(queueUrl, signal);
        failures = 0;
        if (!rang) continue;
      } catch (error) {
        if (signal.aborted) return;
        if (++failures === DOORBELL_FAILURES_TO_TELL) logError("waiting on the runner's queue", error);
        // Without a queue, asking the API at each retry keeps the runs going.
        await sleep(DOORBELL_RETRY_MILLIS, undefined, { signal }).catch(() => {});
      }
      for (const lease of this.leases.values()) lease.renewSoon();
      this.notice();
    }
  }
}

/** Works as a runner until it is told to end or has been idle. Throws when the API refuses it. */
export async function runAgent(options: AgentOptions): Promise<void> {
  const { server, token, logError } = options;
  for (let patience = options.startPatienceMillis; !isEnding(options); patience = Number.POSITIVE_INFINITY) {
    const session = await openSession(new ApiClient(server, token, patience), options);
    try {
      return await new Agent(session, options).work();
    } catch (error) {
      if (!(error instanceof Refusal) || error.code !== "lease_lost") throw error;
      logError("asking for work, so it starts afresh", error);
    } finally {
      session.close();
    }
  }
}
