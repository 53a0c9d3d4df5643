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
  for (const list of lists) {
    const wasCutShort = list.state === "QUEUED" && list.scripts.some(({ status }) => status);
    if (wasCutShort) await turn.changeList(list, { state: "FINISHED", finishedAt: turn.now });
  }
  const verdict = verdictOfLibrary(lists);
  const cleared = { paused: false, waitingFor: null, sealedVariableSets: null };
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

/** Takes every step that the database allows now. With nothing new it changes nothing. */
export async function conduct(turn: Turn, supply: Supply): Promise<void> {
  const { bigButton, executors } = turn;
  if (bigButton.finishedAt || (!bigButton.error && !(await admit(turn)))) return;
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
