import { z } from "zod";
import { Refusal } from "./refusals.ts";

const FORMATS = {
  "ddMMyyyy-HH:mm:ss": /^(?<day>\d\d)(?<month>\d\d)(?<year>\d{4})-(?<time>\d\d:\d\d:\d\d)$/,
  "yyyy-MM-dd HH:mm:ss": /^(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d) (?<time>\d\d:\d\d:\d\d)$/,
};
type Format = keyof typeof FORMATS;

function millisOf(parameter: string, text: string | null | undefined, format: Format): number {
  const { year, month, day, time } = FORMATS[format].exec(text ?? "")?.groups ?? {};
  const instant = `${year}-${month}-${day}T${time}Z`;
  if (z.iso.datetime().safeParse(instant).success) return Date.parse(instant);
  throw new Refusal(`${parameter}: must be a time in UTC, written ${format}`);
}

/** The whole second of `to` is inside, or a job that asks straight after a short run would get an empty report. */
export function periodOf({ from, to }: { from?: string | null; to?: string | null }, format: Format) {
  const [start, end] = [millisOf("from", from, format), millisOf("to", to, format)];
  if (end < start) throw new Refusal("to: must not be before from");
  return { from: new Date(start).toISOString(), to: new Date(end + 1000).toISOString() };
}
