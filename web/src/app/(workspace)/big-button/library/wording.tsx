import type { LibraryOutline, PlannedScript } from "@tarpon/shared/contracts";
import type { StartMode, Triggers } from "@tarpon/shared/library";

const MODES: Record<StartMode, string> = { NONE: "not started", EXECUTOR: "up throughout", LIST: "per list" };
const ENDINGS = { failed: "if failed", conditionallyPassed: "if conditional", passed: "if passed" } as const;
const ACTIONS = { interrupt: "interrupt", skip: "skip the rest", send_email: "mail" };

/** A cell that may be cut off, with all of its text as the tooltip. */
export const Parts = ({ of: parts, join = ", " }: { of: readonly string[]; join?: string }) => (
  <span title={parts.join("\n")} className="relative">
    {parts.join(join)}
  </span>
);

export const describeServices = ({ serviceLists }: LibraryOutline, names: readonly string[]) =>
  names
    .flatMap((name) => serviceLists.find((list) => list.name === name)?.services ?? [])
    .map(({ name, startMode }) => `${name} (${MODES[startMode]})`);

export const describeTriggers = (triggers: Triggers) =>
  (Object.keys(ENDINGS) as (keyof Triggers)[])
    .filter((ending) => triggers[ending].length > 0)
    .map((ending) => `${ENDINGS[ending]}: ${triggers[ending].map((action) => ACTIONS[action]).join(", ")}`);

/** Those that are not the defaults. */
export function describeOptions({ options, autostart, triggers }: PlannedScript): string[] {
  return [
    options.range && `only cases ${options.range}`,
    autostart && "starts its services",
    options.continueOnFailed && "finishes a failed case",
    options.skipOptional && "skips optional rows",
    options.capture && "captures traffic",
    options.ignoreAskForContinue && "never asks",
    ...Object.entries(options.statics).map(([name, value]) => `${name} = ${value}`),
    ...describeTriggers(triggers),
  ].filter((text): text is string => Boolean(text));
}
