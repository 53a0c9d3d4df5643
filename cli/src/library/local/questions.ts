import { createInterface } from "node:readline/promises";
import type { RunControl } from "@tarpon/runners/engine";
import { printable } from "@tarpon/shared/report";

/** Executors share one terminal, so their questions take turns. */
let turn: Promise<unknown> = Promise.resolve();

async function ask(question: string, signal: AbortSignal): Promise<boolean> {
  if (!process.stdin.isTTY || signal.aborted) return false;
  const terminal = createInterface({ input: process.stdin, terminal: false });
  console.error(`${printable(question)}\nEnter continues, q stops the script.`);
  const answer = await new Promise<string>((answered) => {
    terminal.once("line", answered).once("close", () => answered("q"));
    signal.addEventListener("abort", () => answered("q"));
  });
  terminal.close();
  return answer.trim().toLowerCase() !== "q";
}

/** Puts a script's `AskForContinue` rows to the terminal. With no one there, going on would skip what they ask for. */
export function answerQuestions(control: RunControl, title: string, onRefused: (cause: string) => void): void {
  control.onChange(() => {
    if (!control.paused) return;
    const question = `${title}: ${control.question ?? "Paused"}`;
    turn = turn.then(async () => {
      if (!control.paused) return;
      if (await ask(question, control.signal)) return control.resume();
      if (!control.stopped) {
        onRefused("Nobody let an AskForContinue row go on. To run unattended, set ignore_ask_for_continue.");
      }
      control.stop();
    });
  });
}
