import clsx from "clsx";
import type { ReactNode } from "react";
import { Group, Panel, Separator } from "react-resizable-panels";

interface Props {
  /** What the divider resizes, such as "the list of messages". */
  label: string;
  /** One above the other. */
  stacked?: boolean;
  /** Such as "30%" or "320px". */
  firstSize: string;
  first: ReactNode;
  /** Without it, `first` has all the room. */
  second?: ReactNode;
}

const PANE = "flex h-full min-h-0 min-w-0 flex-col";

/** Two panes with a divider that the mouse and the arrow keys move. */
export function Split({ label, stacked, firstSize, first, second }: Props) {
  return (
    <Group orientation={stacked ? "vertical" : "horizontal"} className="min-h-0 flex-1">
      <Panel defaultSize={firstSize} minSize="15%" className={PANE}>
        {first}
      </Panel>
      {second && (
        <>
          <Separator
            aria-label={`Resize ${label}`}
            className={clsx("bg-line outline-offset-0 hover:bg-accent", stacked ? "h-px" : "w-px")}
          />
          <Panel minSize="15%" className={PANE}>
            {second}
          </Panel>
        </>
      )}
    </Group>
  );
}
