import type { KnownBug } from "../message/index.ts";
import type { BugReport, CaseHeader, RunStatus } from "./model.ts";

const NUMBERS = new Intl.NumberFormat("en-US");

export const formatCount = (count: number) => NUMBERS.format(count);

export const plural = (count: number, noun: string) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

export function formatDuration(seconds: number): string {
  if (seconds < 0.000_999_5) return `${Math.round(seconds * 1e6)} µs`;
  if (seconds < 0.009_95) return `${(seconds * 1e3).toFixed(1)} ms`;
  if (seconds < 0.999_5) return `${Math.round(seconds * 1e3)} ms`;
  if (seconds < 59.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

export const secondsBetween = ({ startedAt, finishedAt }: { startedAt: string; finishedAt: string }) =>
  Math.max(0, (Date.parse(finishedAt) - Date.parse(startedAt)) / 1000) || 0;

/** `#id` is optional in a matrix, but every case needs something to be called by. */
export function caseName({ id, type, matrixOrder }: Pick<CaseHeader, "id" | "type" | "matrixOrder">): string {
  if (id) return id;
  return type === "TestCase" ? `Case ${matrixOrder}` : type === "FirstBlock" ? "First block" : "Last block";
}

export const bugName = ({ subject, categories }: KnownBug) =>
  categories.length > 0 ? `${subject} (${categories.join(" / ")})` : subject;

export const describeBug = (bug: BugReport) =>
  `Known bug ${bug.reproduced ? "reproduced" : "not reproduced"}: ${bugName(bug)}`;

export const RUN_STATUS_SENTENCES: Record<RunStatus, string> = {
  NONE: "The run has not finished",
  EXECUTED: "The run reached its end",
  INIT_FAILED: "The run did not start, because its files have errors",
  RUN_FAILED: "The run could not be carried out",
  INTERRUPTED: "The run was interrupted",
  NOT_STARTED: "The run never started",
  CANCELED: "The run was canceled",
};

// Control characters, those that cannot be seen or pass for a space, and those that XML cannot hold.
const UNPRINTABLE = /(?! )[\p{Cc}\p{Cf}\p{Cs}\p{Z}\ufffe\uffff]/gu;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function escapeOf(character: string): string {
  const hex = (character.codePointAt(0) ?? 0).toString(16);
  if (hex.length <= 2) return SHORT_ESCAPES[character] ?? `\\x${hex.padStart(2, "0")}`;
  return hex.length <= 4 ? `\\u${hex.padStart(4, "0")}` : `\\u{${hex}}`;
}

/** One line that hides nothing, and cannot steer a terminal or break an XML document: SOH becomes `\x01`. */
export const printable = (text: string) => text.replace(UNPRINTABLE, escapeOf);

export const printableLines = (text: string) => text.split(/\r?\n/).map(printable);
