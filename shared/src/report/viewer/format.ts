import { formatDuration, printable } from "../wording.ts";

/** For a row of a list, which has room for no more. */
export const oneLine = (text: string) => printable(text.slice(0, 300).replace(/\s+/g, " "));

const isoOf = (millis: number) => (Number.isFinite(millis) ? new Date(millis).toISOString() : "");

/** `06:07:42.123456`, in UTC. */
export const formatClock = (micros: number) =>
  isoOf(Math.floor(micros / 1000)).slice(11, 23) + String(Math.floor(micros % 1000)).padStart(3, "0");

export const formatInstant = (iso: string) => `${iso.slice(0, 10)} ${iso.slice(11, 19)} UTC`;

export const formatMicros = (micros: number) => `${micros < 0 ? "−" : ""}${formatDuration(Math.abs(micros) / 1e6)}`;

/** A long path would push the file's name out of a title. */
export const fileNameOf = (path: string) => path.replace(/^.*[/\\]/s, "");
