import { useEffect, useState } from "react";
import { formatMoment } from "./format.ts";

/** The present, renewed at an interval. */
export function useNow(everyMillis: number): number {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), everyMillis);
    return () => clearInterval(timer);
  }, [everyMillis]);
  return now;
}

export function Time({ at }: { at: string }) {
  const now = useNow(30_000);
  return (
    <time dateTime={at} title={new Date(at).toString()} className="relative text-muted">
      {formatMoment(Date.parse(at), now)}
    </time>
  );
}
