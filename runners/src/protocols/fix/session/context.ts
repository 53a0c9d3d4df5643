import type { FixSettings } from "@tarpon/shared/services";
import type { Codec } from "../codec/codec.ts";
import type { Clock } from "./clock.ts";
import type { Recorder } from "./recorder.ts";
import type { Schedule } from "./schedule.ts";

/** Where a session's bytes go. */
export interface Link {
  /** `bytes` has one character per byte. */
  write(bytes: string): void;
  /** Holds back what is written from now on, until `barrier` settles. */
  holdUntil(barrier: Promise<void>): void;
  /** Closes once what was written has gone. */
  close(): void;
}

/** The two sides' names, as wire bytes, from our side. */
export interface Identity {
  sender: string;
  target: string;
  senderSub?: string;
  targetSub?: string;
}

/** What all the sessions of one service share. */
export interface SessionContext {
  settings: FixSettings;
  codec: Codec;
  recorder: Recorder;
  schedule: Schedule;
  clock: Clock;
}
