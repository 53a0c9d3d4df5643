import type { DictionarySet } from "../dictionary/index.ts";
import type { Sheet } from "../files/index.ts";
import type { Problem } from "../problems/index.ts";
import type { MessageRecord } from "../report/model.ts";
import type { ServiceConfig } from "../services/index.ts";

/** Messages of one recording, session messages included. */
export const MAX_RECORDED_MESSAGES = 500_000;
export const DEFAULT_RECORDED_TIMEOUT = 5000;
export const DEFAULT_RECORDED_SETTLE = 100;

export interface RecordContext {
  /** With their variables applied. Those that are not FIX are passed over. */
  services: readonly ServiceConfig[];
  dictionaries: DictionarySet;
  /** The matrix's file name. */
  name?: string;
  /** Milliseconds that a row waits for an answer, beyond the time that the recorded one took. */
  timeout?: number;
  /** Milliseconds that each case waits at its end for an answer too many. */
  settle?: number;
  /** Everything in one case, in the order recorded. */
  oneCase?: boolean;
}

/** What is read of a stored message. */
export type RecordedMessage = Pick<MessageRecord, "id" | "at" | "service" | "direction" | "raw" | "rejected">;

/** Why messages are not in the matrix, in words that follow a count. */
export const OMISSIONS = {
  session: "of the session layer",
  resent: "resent or possibly duplicate",
  copies: "seen twice",
  unpaired: "of no FIX service",
  unreadable: "unreadable",
  unprompted: "in answer to nothing that was recorded",
} as const;
export type Omission = keyof typeof OMISSIONS;

export interface Recording {
  /** It compiles; `writeSheet` gives the file. Absent when nothing could be recorded, and `problems` has an error. */
  sheet?: Sheet;
  cases: number;
  /** Messages that became rows. */
  sent: number;
  received: number;
  leftOut: Record<Omission, number>;
  /** Of a log, each has its `line`. */
  problems: Problem[];
}

/** `12 of the session layer, 1 unreadable`; empty when nothing was left out. */
export const describeLeftOut = ({ leftOut }: Pick<Recording, "leftOut">) =>
  (Object.keys(OMISSIONS) as Omission[])
    .filter((why) => leftOut[why])
    .map((why) => `${leftOut[why]} ${OMISSIONS[why]}`)
    .join(", ");
