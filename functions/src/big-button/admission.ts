import { and, eq, inArray, lt } from "drizzle-orm";
import { cleanupJobOf } from "../cleanup/cleanup.ts";
import { bigButtonExecutors, bigButtons, jobs, runners } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import { addJob } from "../jobs/jobs.ts";
import { readQuota } from "../quotas/quotas.ts";
import { isRevoked } from "../runner/runners.ts";
import { takeTemporaryRunners } from "../runner/temporary-runners.ts";
import { isUnfinished } from "./big-buttons.ts";
import type { Turn } from "./turn.ts";

// A Big Button takes all of its runners at once, and in its turn, so that two can never wait for each other.

async function earlierRival({ tx, bigButton, executors }: Turn): Promise<string | undefined> {
  const names = executors.map(({ name }) => name);
  const [rival] = await tx
    .select({ number: bigButtons.number, name: bigButtonExecutors.name })
    .from(bigButtons)
    .innerJoin(bigButtonExecutors, eq(bigButtonExecutors.bigButtonId, bigButtons.id))
    .where(and(isUnfinished, lt(bigButtons.number, bigButton.number), inArray(bigButtonExecutors.name, names)))
    .orderBy(bigButtons.number, bigButtonExecutors.line)
    .limit(1);
  return rival && `Big Button ${rival.number} comes first on the runner "${rival.name}".`;
}

/** Returns what it has to wait for, if anything. */
async function takeRunners(turn: Turn): Promise<string | undefined> {
  const { tx, executors } = turn;
  const lasting = await tx.select().from(runners).where(eq(runners.isTemporary, false));
  const named = new Map(lasting.map((runner) => [runner.name, runner]));
  const unnamed = executors.map(({ name }) => name).filter((name) => !named.has(name));
  const { used, limit } = await readQuota(tx, "temporaryRunners");
  if (unnamed.length > 0 && used > 0 && used + unnamed.length > limit) {
    return `Other Big Buttons have ${used} of the ${limit} hosted runners that the workspace may add.`;
  }
  for (const runner of await takeTemporaryRunners(tx, unnamed.slice(0, limit))) named.set(runner.name, runner);
  for (const executor of executors) {
    const runner = named.get(executor.name);
    if (!runner) await turn.failExecutor(executor, `The workspace may add no more than ${limit} hosted runners.`);
    else if (isRevoked(runner)) await turn.failExecutor(executor, "Its runner was revoked.");
    else await turn.changeExecutor(executor, { runnerId: runner.id });
  }
  return undefined;
}

/** Of what is older than the request, so that a Big Button that it waited for keeps its reports. */
async function cleanUp(turn: Turn): Promise<string | undefined> {
  const { cleanup: targets, cleanupJobId, createdAt } = turn.bigButton;
  if (targets.length === 0) return undefined;
  const waiting = "The workspace is being cleaned up.";
  if (!cleanupJobId) {
    try {
      const { id } = await addJob(turn.tx, cleanupJobOf({ targets, olderThan: createdAt.toISOString() }));
      await turn.change({ cleanupJobId: id });
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
    }
    return waiting;
  }
  const [job] = await turn.tx.select().from(jobs).where(eq(jobs.id, cleanupJobId));
  if (job && !job.finishedAt) return [waiting, ...job.notes].join(" ");
  if (job?.error) await turn.warn(`The cleanup failed: ${job.error}`);
  return undefined;
}

async function passObstacles(turn: Turn): Promise<string | undefined> {
  if (turn.bigButton.phase === "QUEUED") {
    const obstacle = (await earlierRival(turn)) ?? (await takeRunners(turn));
    if (obstacle) return obstacle;
    await turn.change({ phase: "PREPARING", startedAt: turn.now });
  }
  return cleanUp(turn);
}

/** Whether its executors may go to work. */
export async function admit(turn: Turn): Promise<boolean> {
  if (turn.executors.some(({ step }) => step !== "INACTIVE")) return true;
  const waitingFor = (await passObstacles(turn)) ?? null;
  if (waitingFor !== turn.bigButton.waitingFor) await turn.change({ waitingFor });
  return waitingFor === null;
}
