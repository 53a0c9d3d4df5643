import { useQuery } from "@tanstack/react-query";
import type { FoundMessage } from "@tarpon/shared/contracts";
import type { CSSProperties } from "react";
import { environmentsQuery } from "@/api/queries.ts";
import { LongTable } from "@/ui/table.tsx";
import type { Vocabulary } from "../query/vocabulary.ts";
import { useColumnChoice } from "./column-choice.ts";
import { columnsOf } from "./columns.tsx";

interface Props {
  messages: readonly FoundMessage[];
  selectedKey?: string;
  vocabulary: Vocabulary;
  onSelect(message: FoundMessage): void;
}

export function MessageList({ messages, selectedKey, vocabulary, onSelect }: Props) {
  const environments = useQuery(environmentsQuery).data ?? [];
  const { columns, leastWidth } = columnsOf(useColumnChoice(), { environments, vocabulary });
  return (
    <div
      style={{ "--least": `${leastWidth}rem` } as CSSProperties}
      className="flex min-h-0 flex-1 flex-col [&_table]:min-w-(--least)"
    >
      <LongTable
        dense
        label="Messages"
        columns={columns}
        rows={messages}
        keyOf={({ key }) => key}
        selectedKey={selectedKey}
        onSelect={onSelect}
      />
    </div>
  );
}
