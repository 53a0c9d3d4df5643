import { useQuery } from "@tanstack/react-query";
import { type Timing, timingSchema } from "@tarpon/shared/contracts";
import { useId, useState } from "react";
import { TextField } from "@/ui/fields.tsx";
import { asSentence } from "@/ui/form.tsx";
import { DueTime } from "./due-time.tsx";
import { dueTimesQuery } from "./queries.ts";

function NextTimes({ timing }: { timing: Timing }) {
  const { data, error } = useQuery(dueTimesQuery(timing));
  if (error) return <p className="text-bad">{asSentence(error.message.replace(/^cron: /, ""))}</p>;
  return (
    <>
      <p className="font-medium">{data?.description}</p>
      <ol aria-label="Next times" className="mt-1 text-muted tabular-nums">
        {data?.nextTimes.map((at) => (
          <li key={at}>
            <DueTime at={at} timeZone={timing.timeZone} />
          </li>
        ))}
      </ol>
    </>
  );
}

/** With what they mean, as they are typed. */
export function TimingFields({ initial }: { initial: Timing }) {
  const [typed, setTyped] = useState(initial);
  const zones = useId();
  const { data: timing } = timingSchema.safeParse(typed);
  return (
    <>
      <div className="grid grid-cols-2 gap-3">
        <TextField
          name="cron"
          label="Cron"
          hint="min hour day month weekday"
          defaultValue={initial.cron}
          onValueChange={(cron) => setTyped({ ...typed, cron })}
          autoComplete="off"
          spellCheck={false}
        />
        <TextField
          name="timeZone"
          label="Time zone"
          list={zones}
          defaultValue={initial.timeZone}
          onValueChange={(timeZone) => setTyped({ ...typed, timeZone })}
          autoComplete="off"
        />
      </div>
      <datalist id={zones}>
        {[...new Set(["UTC", ...Intl.supportedValuesOf("timeZone")])].map((zone) => (
          <option key={zone} value={zone} />
        ))}
      </datalist>
      <div className="wrap-anywhere min-h-35 rounded-md border bg-panel px-3 py-2">
        {timing ? (
          <NextTimes timing={timing} />
        ) : (
          <p className="text-muted">The next times show here once both are complete.</p>
        )}
      </div>
    </>
  );
}
