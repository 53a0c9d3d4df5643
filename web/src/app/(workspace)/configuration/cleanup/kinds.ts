import type { CleanupTarget } from "@tarpon/shared/contracts";
import type { Retained } from "../setting-texts.ts";

interface Kind {
  label: string;
  /** What a job counts. */
  unit: string;
  keeps: string;
  /** `when` is such as "more than 7 days ago". */
  removes(when: string): string;
}

export const KINDS: Record<Retained | CleanupTarget, Kind> = {
  reports: {
    label: "Reports",
    unit: "report",
    keeps: "The runs and their verdicts stay, but cannot be rerun.",
    removes: (when) => `The reports of runs that finished ${when}.`,
  },
  matrices: {
    label: "Test scripts",
    unit: "test script",
    keeps: "By their last change. One that an unfinished run uses stays, as do dictionaries.",
    removes: (when) => `Test scripts last changed ${when}, with all their versions.`,
  },
  messages: {
    label: "Messages",
    unit: "message",
    keeps: "Reports keep their own copies.",
    removes: (when) => `Messages stored ${when}.`,
  },
  events: {
    label: "Service events",
    unit: "event",
    keeps: "Starts, stops, logons and errors.",
    removes: (when) => `Services' events from ${when}.`,
  },
  logs: {
    label: "Logs",
    unit: "log line",
    keeps: "Of services and of runners, with flight recordings.",
    removes: (when) => `Log lines and flight recordings written ${when}.`,
  },
  trafficdump: {
    label: "Traffic captures",
    unit: "traffic capture",
    keeps: "Their reports stay. Removing a report removes its capture too.",
    removes: (when) => `The traffic captures of runs that finished ${when}.`,
  },
  ml: {
    label: "Marks",
    unit: "mark",
    keeps: "The ranking of messages is retrained on those that stay.",
    removes: (when) => `Marks of messages that explain failures, made ${when}.`,
  },
  audit: {
    label: "Audit log",
    unit: "entry",
    keeps: "Only this setting removes its entries.",
    removes: (when) => `Entries of the audit log from ${when}.`,
  },
};
