const RELATIVE = new Intl.RelativeTimeFormat("en", { style: "long" });
const DAY = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium" });
const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

/** "5 minutes ago" within a day of `now`, and the date beyond that. */
export function formatMoment(at: number, now: number): string {
  const gap = at - now;
  if (Math.abs(gap) < MINUTE) return "just now";
  if (Math.abs(gap) < HOUR) return RELATIVE.format(Math.trunc(gap / MINUTE), "minute");
  if (Math.abs(gap) < 24 * HOUR) return RELATIVE.format(Math.trunc(gap / HOUR), "hour");
  return DAY.format(at);
}

export function formatSize(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  const power = [1, 2].find((each) => Math.round(bytes / 1024 ** each) < 1024) ?? 3;
  const amount = bytes / 1024 ** power;
  return `${amount.toFixed(amount < 9.95 ? 1 : 0)} ${["KB", "MB", "GB"][power - 1]}`;
}
