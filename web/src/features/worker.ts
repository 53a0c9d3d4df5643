import { InputError, messageOf, type Problem } from "@tarpon/shared/problems";
import { ApiError } from "@/api/errors.ts";

// Calls to a Web Worker. A failure keeps its problems, so that it is shown as one from the API would be.

type Functions = Record<string, (...args: never[]) => unknown>;
type Call = { id: number; name: string; args: never[] };
type Answer = { id: number; result?: unknown; failure?: { message: string; problems: Problem[] } };

const INVALID_INPUT = 422;

/** The worker's side. */
export function serveWorker(functions: Functions): void {
  self.onmessage = async ({ data: { id, name, args } }: MessageEvent<Call>) => {
    try {
      self.postMessage({ id, result: await functions[name]?.(...args) } satisfies Answer);
    } catch (error) {
      const problems = error instanceof InputError ? error.problems : [];
      self.postMessage({ id, failure: { message: messageOf(error), problems } } satisfies Answer);
    }
  };
}

/** The page's side. The worker starts at the first call, and again at the next one if it has failed. */
export function workerClient<Served extends Functions>(start: () => Worker) {
  const waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  let worker: Worker | undefined;
  let lastId = 0;

  function onAnswer({ data: { id, result, failure } }: MessageEvent<Answer>) {
    if (failure) waiting.get(id)?.reject(new ApiError(failure.message, INVALID_INPUT, failure.problems));
    else waiting.get(id)?.resolve(result);
    waiting.delete(id);
  }

  function onFailure() {
    worker?.terminate();
    worker = undefined;
    const error = new Error("A part of this page could not be loaded. Check your connection, and try again.");
    for (const { reject } of waiting.values()) reject(error);
    waiting.clear();
  }

  return <Name extends keyof Served & string>(name: Name, ...args: Parameters<Served[Name]>) =>
    new Promise((resolve, reject) => {
      worker ??= Object.assign(start(), { onmessage: onAnswer, onerror: onFailure });
      waiting.set(++lastId, { resolve, reject });
      worker.postMessage({ id: lastId, name, args });
    }) as Promise<Awaited<ReturnType<Served[Name]>>>;
}
