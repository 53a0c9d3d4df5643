import { type Draft, spliceBetween } from "@tarpon/shared/matrix/draft";
import { workerClient } from "@/features/worker.ts";
import type { NamedFile, Surroundings } from "./compiler.ts";
import type { AssistantFunctions } from "./worker.ts";

/** What a matrix is compiled against. */
export interface Setup {
  surroundings: Surroundings;
  dictionaries: NamedFile[];
}

/** What the worker already has. */
let sent: Partial<Setup> & { draft?: Draft } = {};

/** The compiler and the file formats, off the thread that takes the keys. */
export const assistant = workerClient<AssistantFunctions>(() => {
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  worker.addEventListener("error", () => {
    sent = {};
  });
  return worker;
});

/** So that the worker loads while the session and the file do. The call that needs it reports any failure. */
export const startAssistant = () => void assistant("start").catch(() => undefined);

/** Brings the worker up to date, and gives it for one call. Calls are answered in order, so none need be awaited. */
export function assistantFor(draft: Draft, setup?: Setup): typeof assistant {
  const forget = () => {
    sent = {};
  };
  if (draft !== sent.draft) assistant("edit", spliceBetween(sent.draft ?? [], draft), !sent.draft).catch(forget);
  if (setup && setup.surroundings !== sent.surroundings) assistant("setSurroundings", setup.surroundings).catch(forget);
  if (setup && setup.dictionaries !== sent.dictionaries) assistant("setDictionaries", setup.dictionaries).catch(forget);
  sent = { ...sent, ...setup, draft };
  return assistant;
}
