import type { InputFile } from "../files/index.ts";
import type { RecordContext, RecordedMessage, Recording } from "./model.ts";

const nothing = (): Recording => ({
  cases: 0,
  sent: 0,
  received: 0,
  leftOut: { session: 0, resent: 0, copies: 0, unpaired: 0, unreadable: 0, unprompted: 0 },
  problems: [{ severity: "error", message: "Nothing could be recorded." }],
});

/** A matrix from a FIX log. Bad input never makes it throw. */
export const recordLog = (_log: InputFile, _context: RecordContext): Recording => nothing();

/** A matrix from stored messages, in any order. Bad input never makes it throw. */
export const recordMessages = (_messages: readonly RecordedMessage[], _context: RecordContext): Recording => nothing();
