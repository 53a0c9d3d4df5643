import type { CoverageTotals, Share } from "@tarpon/shared/contracts";
import { formatShare } from "@tarpon/shared/coverage/view";
import { formatCount } from "@tarpon/shared/report";
import clsx from "clsx";

const slicesOf = ({ total, checked, unchecked, never }: Share) => [
  { name: "checked", count: checked, colour: "bg-good" },
  { name: "seen, not checked", count: unchecked, colour: "bg-warn-fill" },
  { name: "only sent", count: total - checked - unchecked - never, colour: "bg-accent" },
  { name: "never", count: never, colour: "bg-line" },
];

const inWords = (share: Share) =>
  slicesOf(share)
    .map(({ name, count }) => `${formatCount(count)} ${name}`)
    .join("; ");

function Bar({ share, className }: { share: Share; className: string }) {
  return (
    <span aria-hidden className={clsx("flex gap-px overflow-hidden rounded-full", className)}>
      {slicesOf(share).map(
        ({ name, count, colour }) =>
          count > 0 && <span key={name} className={clsx("min-w-0.75 basis-0", colour)} style={{ flexGrow: count }} />,
      )}
    </span>
  );
}

/** For a cell of the list. */
export function ShareCell({ share }: { share: Share }) {
  if (share.total === 0) return null;
  return (
    <span title={inWords(share)} className="flex items-center justify-end gap-2">
      <span className={clsx(share.checked === 0 && "text-muted")}>
        {formatCount(share.checked)} <span className="text-muted">of {formatCount(share.total)}</span>
      </span>
      <Bar share={share} className="h-1.5 w-12 shrink-0" />
    </span>
  );
}

function Tile({ label, share }: { label: string; share: Share }) {
  const { checked, total } = share;
  return (
    <section aria-label={label} className="min-w-0 rounded-lg border px-4 py-2.5">
      <p className="flex flex-wrap items-baseline gap-x-2">
        <span className="mr-auto font-medium">{label}</span>
        <span className="text-muted tabular-nums">
          {total === 0 ? "None in this dictionary" : `${formatCount(checked)} of ${formatCount(total)} checked`}
        </span>
        <span className="font-semibold text-base tabular-nums">{formatShare(checked, total)}</span>
      </p>
      <Bar share={share} className="my-1.5 h-2" />
      <p className="flex flex-wrap gap-x-3 text-muted text-xs tabular-nums">
        {total > 0 &&
          slicesOf(share)
            .slice(1)
            .map(({ name, count, colour }) => (
              <span key={name} className="flex items-center gap-1 whitespace-nowrap">
                <span className={clsx("size-2 rounded-full", colour)} />
                {formatCount(count)} {name}
              </span>
            ))}
      </p>
    </section>
  );
}

export function Totals({ totals: { messages, fields, values } }: { totals: CoverageTotals }) {
  return (
    <div className="grid shrink-0 gap-3 px-5 pt-3 md:grid-cols-3">
      <Tile label="Messages" share={messages} />
      <Tile label="Fields" share={fields} />
      <Tile label="Enum values" share={values} />
    </div>
  );
}
