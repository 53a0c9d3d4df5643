import { messageOf } from "@tarpon/shared/problems";
import { COULD_NOT_RUN } from "./output.ts";

/** npm passes on the Ctrl-C that the terminal has already sent, so one press arrives twice. */
const ECHO_MILLIS = 500;

/** The first Ctrl-C or SIGTERM asks for an orderly end; a second one does not wait for it. */
export function onInterrupt(stop: () => void): void {
  let askedAt: number | undefined;
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.on(signal, () => {
      if (askedAt === undefined) {
        askedAt = performance.now();
        stop();
      } else if (performance.now() - askedAt > ECHO_MILLIS) process.exit(COULD_NOT_RUN);
    });
  }
}

/** Work on the platform outlives this process, so a signal stops it: even one that comes before its start is answered. */
export function stoppedOnInterrupt<Work>(starting: Promise<Work>, stop: (work: Work) => Promise<unknown>) {
  onInterrupt(() => {
    starting.then(stop, () => {}).catch((error) => console.error(`error: It was not stopped: ${messageOf(error)}`));
  });
  return starting;
}
