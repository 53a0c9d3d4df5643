import { MAX_PAUSE_HOURS } from "@tarpon/shared/contracts";
import { verdictOfLibrary } from "@tarpon/shared/library";
import { messageOf } from "@tarpon/shared/problems";
import { announceCompletion } from "../notifications/announce.ts";
import { admit } from "./admission.ts";
import { unpinDictionaries } from "./dictionaries.ts";
import { endStrandedLists } from "./lists.ts";
import { asNews, listsWithScripts } from "./results.ts";
import { type Supply, takeStep } from "./steps.ts";
import type { Turn } from "./turn.ts";

/** The result and the news of it commit together. */
async function finish(turn: Turn): Promise<void> {
  const { id, number, libraryName: library, error } = turn.bigButton;
  const lists = await listsWithScripts(turn.tx, id);
  const cutShort = lists.filter(({ state, scripts }) => state === "QUEUED" && scripts.some(({ status }) => status));
  await turn.changeLists(cutShort, { state: "FINISHED", finishedAt: turn.now });
  const verdict = verdictOfLibrary(lists);
  const cleared = { pausedAt: null, waitingFor: null, sealedVariableSets: null };
  await turn.change({ phase: "FINISHED", outcome: verdict, finishedAt: turn.now, ...cleared });
  await unpinDictionaries(turn.tx, id);
  const completion = { status: error ? "Error" : "Finished", verdict, error };
  await announceCompletion(turn.tx, { id, number, library }, completion, lists.map(asNews));
}

/** Tidying up needs no library, so one that cannot be opened ends the Big Button and leaves nothing behind. */
async function checkLibrary(turn: Turn): Promise<void> {
  await turn
    .plan()
    .catch((error) => turn.stop(`Its library could not be opened. ${messageOf(error)}`, { interrupted: false }));
}

/** A forgotten pause would hold its runners, and every Big Button behind it, for ever. */
async function limitPause(turn: Turn): Promise<void> {
  const { pausedAt } = turn.bigButton;
  if (!pausedAt || turn.now.getTime() - pausedAt.getTime() < MAX_PAUSE_HOURS * 3_600_000) return;
  await turn.stop(`Nobody resumed it within ${MAX_PAUSE_HOURS} hours.`, { interrupted: true });
}

/** Takes every step that the database allows now. With nothing new it changes nothing. */
export async function conduct(turn: Turn, supply: Supply): Promise<void> {
  const { bigButton, executors } = turn;
  if (bigButton.finishedAt) return;
  await limitPause(turn);
  if (!bigButton.error && !(await admit(turn))) return;
  if (!bigButton.error) await checkLibrary(turn);
  await turn.loadLists();
  for (let hasMoved = true; hasMoved; ) {
    hasMoved = false;
    for (const executor of executors) while (await takeStep(turn, executor, supply)) hasMoved = true;
    hasMoved = (await endStrandedLists(turn)) || hasMoved;
  }
  if (executors.some(({ step }) => step !== "DONE")) return;
  const [first] = executors;
  if (first && executors.every(({ fault }) => fault)) {
    await turn.stop(`Every executor has failed. "${first.name}": ${first.fault}`, { interrupted: false });
  }
  await finish(turn);
}
