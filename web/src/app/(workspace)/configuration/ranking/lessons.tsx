import { describeModel, type Lesson, type RankingModel } from "@tarpon/shared/analysis";
import { ArrowDown, ArrowUp } from "lucide-react";
import { type Column, Table } from "@/ui/table.tsx";
import { FRAMED, Nothing } from "../parts.tsx";

const SHOWN_LESSONS = 12;
/** A smaller shift would be written as 1.0 times. */
const LEAST_SHIFT = 0.05;

const TIMES = new Intl.NumberFormat("en-GB", { maximumSignificantDigits: 2 });

function Effect({ shift }: Lesson) {
  const Arrow = shift > 0 ? ArrowUp : ArrowDown;
  return (
    <span className="flex items-center gap-1.5">
      <Arrow className="size-3.5 text-muted" />
      {TIMES.format(Math.exp(Math.abs(shift)))} times {shift > 0 ? "likelier" : "less likely"}
    </span>
  );
}

const COLUMNS: Column<Lesson>[] = [
  { header: "About the message", cell: ({ label }) => <span title={label}>{label}</span> },
  { header: "Effect", width: "w-56", cell: (lesson) => <Effect {...lesson} /> },
];

export function Lessons({ model }: { model: RankingModel | null }) {
  const lessons = model
    ? describeModel(model, SHOWN_LESSONS).filter(({ shift }) => Math.abs(shift) >= LEAST_SHIFT)
    : [];
  if (lessons.length === 0) return <Nothing>Nothing yet: the marks leave the default ranking as it is.</Nothing>;
  return (
    <div className={FRAMED}>
      <Table label="What it has learned" columns={COLUMNS} rows={lessons} keyOf={({ feature }) => feature} />
    </div>
  );
}
