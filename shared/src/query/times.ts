const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d{1,6}))?)?(Z|[+-]\d\d:\d\d)?)?$/;

/** Epoch microseconds of `2025-01-31`, `2025-01-31 09:30` and so on to `2025-01-31T09:30:00.123456+01:00`. UTC unless said. */
export function parseMicros(text: string): number | undefined {
  const [, date, time = "00:00", seconds = "00", fraction = "", zone = "Z"] = TIME.exec(text) ?? [];
  const local = `${date}T${time}:${seconds}`;
  const millis = Date.parse(local + zone);
  // `Date` takes 30 February for a day in March.
  if (Number.isNaN(millis) || !new Date(`${local}Z`).toISOString().startsWith(local)) return undefined;
  return millis * 1000 + Number(fraction.padEnd(6, "0"));
}

/** `2025-01-31T09:30:00.123456Z` */
export function formatMicros(micros: number): string {
  const millis = Math.floor(micros / 1000);
  return `${new Date(millis).toISOString().slice(0, -1)}${String(micros - millis * 1000).padStart(3, "0")}Z`;
}
