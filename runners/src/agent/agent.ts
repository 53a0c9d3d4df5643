import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { ApiClient } from "@tarpon/shared/client";
import { claimSchema } from "@tarpon/shared/contracts";
import { Environments } from "./environments.ts";
import { Lease } from "./lease.ts";
import { runAssignment } from "./run-assignment.ts";
import { openSession, type Session } from "./session.ts";

export interface AgentOptions {
  server: string;
  token: string;
  /** Interrupts the run in hand, records it, and closes the connections. */
  signal: AbortSignal;
  logError: Session["logError"];
}

const START_PATIENCE_MILLIS = 30_000;
const DOORBELL_RETRY_MILLIS = 1000;

/** Takes one run at a time, oldest first. */
class Agent {
  private readonly environments: Environments;
  private lease?: Lease;
  private hasRung = false;
  private wake?: () => void;

  constructor(private readonly session: Session) {
    this.environments = new Environments(session);
  }

  async work(signal: AbortSignal): Promise<void> {
    const deaf = new AbortController();
    const listening = this.listen(deaf.signal);
    signal.addEventListener("abort", () => {
      this.lease?.interrupt();
      this.wake?.();
    });
    try {
      while (!signal.aborted) {
        this.hasRung = false;
        if ((await this.takeRun(signal)) || this.hasRung || signal.aborted) continue;
        await new Promise<void>((wake) => {
          this.wake = wake;
        });
      }
    } finally {
      deaf.abort();
      await Promise.all([listening, this.environments.keepOnly([])]);
    }
  }

  private async takeRun(signal: AbortSignal): Promise<boolean> {
    const leaseToken = randomBytes(32).toString("base64url");
    const { assignment, liveScopes } = await this.session.api.post("/runner/claim", { leaseToken }, claimSchema);
    if (!assignment) {
      await this.environments.keepOnly(liveScopes);
      return false;
    }
    this.lease = new Lease(this.session, assignment.runId, leaseToken);
    if (signal.aborted) this.lease.interrupt();
    await this.environments.keepOnly([...liveScopes, assignment.scope]);
    await runAssignment(this.session, assignment, this.lease, this.environments);
    this.lease = undefined;
    return true;
  }

  /** A ring means only that something has changed, and the API says what. */
  private async listen(signal: AbortSignal): Promise<void> {
    const { storage, queueUrl, logError } = this.session;
    let isBroken = false;
    while (!signal.aborted) {
      try {
        const rang = await storage.doorbell.wait(queueUrl, signal);
        isBroken = false;
        if (!rang) continue;
      } catch (error) {
        if (signal.aborted) return;
        if (!isBroken) logError("waiting on the runner's queue", error);
        isBroken = true;
        // Without a queue, asking the API at each retry keeps the runs going.
        await sleep(DOORBELL_RETRY_MILLIS);
      }
      this.hasRung = true;
      this.lease?.renewSoon();
      this.wake?.();
    }
  }
}

/** Runs a workspace's queued runs until `signal` aborts. Throws when the API refuses the token or stays away. */
export async function runAgent({ server, token, signal, logError }: AgentOptions): Promise<void> {
  const session = await openSession(new ApiClient(server, token, START_PATIENCE_MILLIS), logError);
  try {
    await new Agent(session).work(signal);
  } finally {
    session.storage.close();
  }
}
