import { shortText } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import type { RunnerAddress } from "@tarpon/shared/storage";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { NOW } from "../db/database.ts";
import { type Platform, type Tenant, tenantOf } from "../platform/platform.ts";
import { failWaitingWork, forgetProcess } from "./processes.ts";
import { findRunnerRow, type RunnerRow, replaceToken, ringRunner, updateRunner } from "./runners.ts";

const MAX_FAILED_STARTS = 3;

function beginLaunch(tenant: Tenant, runnerId: string): Promise<string> {
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    await forgetProcess(tx, await findRunnerRow(tx, runnerId), "Its runner was replaced.");
    await updateRunner(tx, runnerId, { startingSince: NOW });
    return replaceToken(tx, runnerId);
  });
}

export interface Loss {
  /** Ends a sentence, as in "it ended with SIGKILL". */
  cause: string;
  /** It counts as a failed start, however far it got. */
  atLaunch?: boolean;
  /** Trying again is of no use. */
  isFinal?: boolean;
}

/** A launcher calls this when a runner ends unasked. One that keeps failing to start fails its work. */
export function runnerLost(platform: Platform, { workspaceId, runnerId }: RunnerAddress, loss: Loss): Promise<void> {
  const fault = shortText(loss.cause.replaceAll("\0", "").replace(/\.$/, ""), 500);
  return tenantOf(platform, workspaceId).transaction(async (tx) => {
    await lockWorkspace(tx);
    const runner = await findRunnerRow(tx, runnerId);
    await forgetProcess(tx, runner, `Its runner was lost: ${fault}.`);
    const failedStarts = loss.atLaunch || runner.startingSince ? runner.failedStarts + 1 : 0;
    const isGivenUp = loss.isFinal || failedStarts >= MAX_FAILED_STARTS;
    if (isGivenUp) await failWaitingWork(tx, runner, `The runner "${runner.name}" could not be started: ${fault}.`);
    await updateRunner(tx, runnerId, { fault, startingSince: null, failedStarts: isGivenUp ? 0 : failedStarts });
  });
}

/** Rings, and starts a hosted runner unless it is alive. Never fails, as `ringRunner`. */
export async function summonRunner(tenant: Tenant, { id: runnerId, kind, processId }: RunnerRow): Promise<void> {
  const { platform, workspaceId } = tenant;
  const address = { workspaceId, runnerId };
  async function launch(): Promise<void> {
    try {
      await platform.launcher.ensureRunning(address, () => beginLaunch(tenant, runnerId));
    } catch (error) {
      platform.logError("starting a runner", error);
      // A launcher that could not look says nothing about a runner that is at work.
      if (processId) return;
      await runnerLost(platform, address, { cause: messageOf(error), atLaunch: true }).catch((failure) =>
        platform.logError("recording a runner's failed start", failure),
      );
    }
  }
  // Without a process there is no one to hear, and a new one asks for work by itself.
  await Promise.all([kind === "hosted" && launch(), processId && ringRunner(tenant, runnerId)]);
}
