import { STATUS_LABELS, type Status } from "./verdicts.ts";

const RING = "M8 1.75a6.25 6.25 0 1 0 0 12.5a6.25 6.25 0 0 0 0-12.5";

// Each status has a shape of its own, so that none depends on colour.
const PATHS = {
  PASSED: "M3 8.5l3.25 3.25L13 4.5",
  FAILED: "M4 4l8 8M12 4l-8 8",
  CONDITIONALLY_PASSED: "M8 2.25l6.25 11H1.75zM8 6.75v2.75M8 11.4v.1",
  NA: "M4 8h8",
  UNFINISHED: `${RING}M8 4.75v3.75M8 11v.1`,
  sent: "M2.5 8h11M9.5 4l4 4l-4 4",
  received: "M13.5 8h-11M6.5 4l-4 4l4 4",
  theme: "M13.75 9.5A6 6 0 1 1 6.5 2.25a5.25 5.25 0 0 0 7.25 7.25z",
  keyboard: "M1.5 4h13v8.5h-13zM4.25 6.75h.1M6.75 6.75h.1M9.25 6.75h.1M11.75 6.75h.1M5 9.9h6",
  open: "M4 6l4 4l4-4",
  shut: "M6 4l4 4l-4 4",
  mark: "M3.75 14.25V2.25h8.5l-2 3.25l2 3.25h-8.5",
  copy: "M5.5 5.5h8v8h-8zM10.5 3.25V2.5h-8v8h.75",
  run: "M2.5 2.5h11v11h-11zM2.5 6.25h11M6.5 6.25v7.25",
};

export function Icon({ name, label }: { name: keyof typeof PATHS; label?: string }) {
  return (
    <svg className={`icon ${name}`} viewBox="0 0 16 16" role="img" aria-label={label} aria-hidden={!label}>
      <path d={PATHS[name]} />
    </svg>
  );
}

export const StatusIcon = ({ status }: { status: Status }) => <Icon name={status} label={STATUS_LABELS[status]} />;

export const Badge = ({ status, label = STATUS_LABELS[status] }: { status: Status; label?: string }) => (
  <span className={`badge ${status}`}>
    <Icon name={status} />
    {label}
  </span>
);
