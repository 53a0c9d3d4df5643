import type { FoundMessage } from "@tarpon/shared/contracts";
import { type MouseEvent, useRef, useState } from "react";
import type { Column } from "@/ui/table.tsx";
import { timeText } from "../format.ts";

export const TICK_COLUMN_REM = 2.5;

export interface Ticks {
  keys: ReadonlySet<string>;
  set(messages: readonly FoundMessage[], isTicked: boolean): void;
  clear(): void;
}

/** They outlast a search, so that the messages of one test can be collected from several. */
export function useTicks(): Ticks {
  const [keys, setKeys] = useState<ReadonlySet<string>>(new Set());
  function set(messages: readonly FoundMessage[], isTicked: boolean) {
    const next = new Set(keys);
    for (const { key } of messages) next[isTicked ? "add" : "delete"](key);
    setKeys(next);
  }
  return { keys, set, clear: () => setKeys(new Set()) };
}

/** With Shift, a click takes in all since the last one. */
export function useTickColumn(messages: readonly FoundMessage[], ticks?: Ticks): Column<FoundMessage>[] {
  const lastClicked = useRef<string>(undefined);
  if (!ticks) return [];
  const tickedHere = messages.filter(({ key }) => ticks.keys.has(key)).length;

  const tick = (message: FoundMessage, { shiftKey }: MouseEvent) => {
    const here = messages.indexOf(message);
    const other = shiftKey ? messages.findIndex(({ key }) => key === lastClicked.current) : -1;
    lastClicked.current = message.key;
    const ends = other < 0 ? [here] : [here, other];
    ticks.set(messages.slice(Math.min(...ends), Math.max(...ends) + 1), !ticks.keys.has(message.key));
  };

  const column: Column<FoundMessage> = {
    header: "Tick",
    width: "w-10",
    headerCell: (
      <input
        type="checkbox"
        aria-label="Tick all that are listed"
        className="absolute top-2.25 left-5 size-3.5"
        checked={tickedHere === messages.length}
        ref={(box) => {
          if (box) box.indeterminate = tickedHere > 0 && tickedHere < messages.length;
        }}
        onChange={({ currentTarget }) => ticks.set(messages, currentTarget.checked)}
      />
    ),
    cell: (message) => (
      // biome-ignore lint/a11y/useKeyWithClickEvents: it only keeps the box's click from opening the message
      <label
        className="absolute inset-y-0 left-0 flex w-10 items-center pl-5"
        onClick={(event) => event.stopPropagation()}
      >
        <input
          type="checkbox"
          readOnly
          aria-label={`Tick ${message.name.slice(0, 100)} of ${timeText(message.at)}`}
          className="size-3.5"
          checked={ticks.keys.has(message.key)}
          onClick={(event) => tick(message, event)}
        />
      </label>
    ),
  };
  return [column];
}
