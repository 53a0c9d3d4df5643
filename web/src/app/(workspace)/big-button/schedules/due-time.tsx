/** By the schedule's own clock, with the reader's as its title. */
export function DueTime({ at, timeZone }: { at: string; timeZone: string }) {
  const day = new Date(at);
  const year = day.getFullYear() === new Date().getFullYear() ? undefined : "numeric";
  const options = { weekday: "short", day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" } as const;
  return (
    <time dateTime={at} title={day.toString()}>
      {day.toLocaleString("en-GB", { ...options, year, timeZone })}
    </time>
  );
}
