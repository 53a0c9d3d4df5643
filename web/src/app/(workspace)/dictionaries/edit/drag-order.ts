import { type DragEvent, useState } from "react";

interface Order<Item> {
  /** Its place among those that it can change places with; -1 for none. */
  placeOf(item: Item): number;
  areSiblings?(one: Item, other: Item): boolean;
  onMove(item: Item, onto: Item): void;
}

/** Reordering with the mouse: the properties of what is dragged, and of the rows that it can be dropped on. */
export function useDragOrder<Item extends { key: number }>({ placeOf, areSiblings, onMove }: Order<Item>) {
  const [dragged, setDragged] = useState<Item>();
  const [overKey, setOverKey] = useState<number>();
  const end = () => {
    setDragged(undefined);
    setOverKey(undefined);
  };
  return {
    handle: (item: Item) => ({
      draggable: true,
      onDragStart(event: DragEvent) {
        if (placeOf(item) < 0) return event.preventDefault();
        event.dataTransfer.setData("application/x-tarpon-row", "");
        setDragged(item);
      },
      onDragEnd: end,
    }),
    target(item: Item) {
      if (!dragged || dragged.key === item.key || areSiblings?.(dragged, item) === false || placeOf(item) < 0)
        return {};
      return {
        "data-drop": overKey !== item.key ? undefined : placeOf(item) < placeOf(dragged) ? "before" : "after",
        onDragOver(event: DragEvent) {
          event.preventDefault();
          setOverKey(item.key);
        },
        onDrop() {
          onMove(dragged, item);
          end();
        },
      };
    },
  };
}
