import { useQuery } from "@tanstack/react-query";
import type { FoundMessage } from "@tarpon/shared/contracts";
import type { CSSProperties } from "react";
import { environmentsQuery } from "@/api/queries.ts";
import { LongTable } from "@/ui/table.tsx";
import type { Vocabulary } from "../query/vocabulary.ts";
import { useColumnChoice } from "./column-choice.ts";
import { columnsOf } from "./columns.tsx";
import { TICK_COLUMN_REM, type Ticks, useTickColumn } from "./ticks.tsx";

interface Props {
  messages: readonly FoundMessage[];
  selectedKey?: string;
  vocabulary: Vocabulary;
  ticks?: Ticks;
  onSelect(message: FoundMessage): void;
}

export function MessageList({ messages, selectedKey, vocabulary, ticks, onSelect }: Props) {
  const environments = useQuery(environmentsQuery).data ?? [];
  const { columns, leastWidth } = columnsOf(useColumnChoice(), { environments, vocabulary });
  const tickColumn = useTickColumn(messages, ticks);
  return (
    <div
      style={{ "--least": `${leastWidth + tickColumn.length * TICK_COLUMN_REM}rem` } as CSSProperties}
      className="flex min-h-0 flex-1 flex-col [&_table]:min-w-(--least)"
    >
      <LongTable
        dense
        label="Messages"
        columns={[...tickColumn, ...columns]}
        rows={messages}
        keyOf={({ key }) => key}
        selectedKey={selectedKey}
        onSelect={onSelect}
      />
    </div>
  );
}
