import { messageOf } from "@tarpon/shared/problems";
import { printable } from "@tarpon/shared/report";

/** The innermost cause: a failed query's own message lists its parameters, which may be users' data. */
function rootCause(error: unknown): unknown {
  return error instanceof Error && error.cause instanceof Error ? rootCause(error.cause) : error;
}

/** The log of a server or a runner: a line on standard error for each fault. */
export function logError(doing: string, error: unknown): void {
  console.error(printable(`${new Date().toISOString()} error while ${doing}: ${messageOf(rootCause(error))}`));
  if (process.env.TARPON_DEBUG) console.error(error);
}
