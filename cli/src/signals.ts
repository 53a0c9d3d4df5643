import { COULD_NOT_RUN } from "./output.ts";

/** The first Ctrl-C or SIGTERM asks for an orderly end; a second one does not wait for it. */
export function onInterrupt(stop: () => void): void {
  let isStopping = false;
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.on(signal, () => {
      if (isStopping) process.exit(COULD_NOT_RUN);
      isStopping = true;
      stop();
    });
  }
}
