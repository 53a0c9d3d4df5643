import {
  addConstant,
  type ConstantsAt,
  changeConstant,
  constantsOf,
  type DraftConstant,
  deleteConstant,
  entryAt,
  freeName,
  type HeldConstant,
  moveConstant,
  type NewConstant,
  SCALAR_TYPES,
} from "@tarpon/shared/dictionary/editing";
import { formatCount } from "@tarpon/shared/report";
import clsx from "clsx";
import { GripVertical, Pencil, Plus, X } from "lucide-react";
import { useState } from "react";
import { Button, IconButton } from "@/ui/button.tsx";
import { runKey } from "./commands.ts";
import { useDragOrder } from "./drag-order.ts";
import { useEditor } from "./editor-state.ts";
import { PropertySection } from "./properties.tsx";

const PAGE = 60;
const WORDS = {
  attributes: { title: "Attributes", noun: "attribute", newName: "attribute" },
  values: { title: "Values", noun: "value", newName: "VALUE" },
};
const GRIDS = {
  attributes: "grid-cols-[1.25rem_minmax(0,5fr)_minmax(0,5fr)_minmax(0,4fr)_1.75rem]",
  values: "grid-cols-[1.25rem_minmax(0,5fr)_minmax(0,2fr)_1.75rem]",
};
const BOX = "h-7 min-w-0 truncate bg-transparent px-1.5 -outline-offset-2 enabled:hover:bg-hover";
const TEXT = "truncate px-1.5 leading-7";

const boxId = (key: number, part: "name" | "text") => `constant-${key}-${part}`;
const selectBox = (id: string) =>
  requestAnimationFrame(() => document.querySelector<HTMLInputElement>(`#${id}`)?.select());

/** The attributes or the values of one thing: first those that it inherits, then its own. */
export function Constants({ at, locked }: { at: ConstantsAt; locked: boolean }) {
  const { draft, search, faults, apply, goTo } = useEditor();
  const { title, noun, newName } = WORDS[at.list];
  const entry = entryAt(draft, at.key);
  const own = entry ? entry[at.list] : draft.attributes;
  const inherited = entry ? constantsOf(draft, entry, at.list).filter(({ holder }) => holder !== entry) : [];
  const faulty = new Map(faults.on(at.key).map((fault) => [fault.constantKey, fault]));
  const [limit, setLimit] = useState(PAGE);
  const [firstNewKey] = useState(draft.nextKey);
  const [touchedKey, setTouchedKey] = useState<number>();
  const move = (key: number, to: number) => apply((now) => moveConstant(now, at, key, to));
  const drag = useDragOrder<DraftConstant>({
    placeOf: (constant) => own.indexOf(constant),
    onMove: ({ key }, onto) => move(key, own.indexOf(onto)),
  });

  // A long list is cut short, but never of what the user is after.
  const wanted = search.trim().toLowerCase();
  const isFound = ({ name, text }: DraftConstant) =>
    wanted !== "" && (name.toLowerCase().includes(wanted.replaceAll(" ", "_")) || text.toLowerCase() === wanted);
  const found = new Set([...inherited.map(({ constant }) => constant), ...own].filter(isFound).slice(0, PAGE));
  const isShown = (constant: DraftConstant, place: number) =>
    place < limit ||
    found.has(constant) ||
    constant.key >= firstNewKey ||
    constant.key === touchedKey ||
    faulty.has(constant.key);
  const shownInherited = inherited.filter(({ constant }, place) => isShown(constant, place));
  const shownOwn = own.filter(isShown);
  const hidden = inherited.length + own.length - shownInherited.length - shownOwn.length;

  function add(constant: NewConstant, part: "name" | "text", place?: number) {
    apply((now) => addConstant(now, at, constant, place));
    selectBox(boxId(draft.nextKey, part));
  }
  const addBlank = (place?: number) => {
    const taken = [...own, ...inherited.map(({ constant }) => constant)];
    add({ name: freeName(newName, taken), text: "" }, "name", place);
  };
  const change = (key: number, changes: Partial<NewConstant>) =>
    apply((now) => changeConstant(now, at, key, changes), { typingIn: `${key} ${Object.keys(changes)}` });

  const inheritedRow = ({ constant, holder }: HeldConstant) => (
    <li key={constant.key} className={clsx("grid items-center bg-panel text-muted", GRIDS[at.list])}>
      <span className={clsx(TEXT, "col-start-2", found.has(constant) && "font-semibold")} title={constant.name}>
        {constant.name}
      </span>
      <span className={TEXT}>{constant.text}</span>
      {at.list === "attributes" && <span className={TEXT}>{constant.type ?? "String"}</span>}
      {at.list === "attributes" && !locked && (
        <IconButton
          icon={Pencil}
          label={`Override ${constant.name}, from ${holder.name}`}
          onClick={() => add(constant, "text")}
        />
      )}
    </li>
  );

  function ownRow(constant: DraftConstant) {
    const { key, name, text, type } = constant;
    const place = own.indexOf(constant);
    const fault = faulty.get(key);
    const keys = {
      "Alt+ArrowUp": place > 0 ? () => move(key, place - 1) : undefined,
      "Alt+ArrowDown": place < own.length - 1 ? () => move(key, place + 1) : undefined,
    };
    const box = (part: "name" | "text", label: string, onEnter: () => void) => (
      <input
        id={boxId(key, part)}
        aria-label={label}
        aria-invalid={fault !== undefined}
        title={fault?.message}
        autoComplete="off"
        spellCheck={false}
        readOnly={locked}
        className={clsx(BOX, found.has(constant) && "font-semibold text-accent")}
        value={constant[part]}
        placeholder={part === "text" && !text ? "empty" : undefined}
        onFocus={() => setTouchedKey(key)}
        onChange={({ currentTarget }) => change(key, { [part]: currentTarget.value })}
        onKeyDown={(event) => locked || runKey(event, { ...keys, Enter: onEnter })}
      />
    );
    return (
      <li
        key={key}
        {...drag.target(constant)}
        className={clsx(
          "grid items-center data-[drop=after]:shadow-[inset_0_-2px_var(--color-accent)] data-[drop=before]:shadow-[inset_0_2px_var(--color-accent)]",
          GRIDS[at.list],
          fault && (fault.severity === "error" ? "bg-bad-soft" : "bg-warn-soft"),
        )}
      >
        {locked ? (
          <span />
        ) : (
          <span {...drag.handle(constant)} title="Drag, or press Alt+↑ or Alt+↓" className="cursor-grab py-1.5 pl-1">
            <GripVertical className="size-3.5 text-edge" />
          </span>
        )}
        {box("name", `Name of ${noun} ${place + 1}`, () => selectBox(boxId(key, "text")))}
        {box("text", `Text of ${name}`, () => addBlank(place + 1))}
        {at.list === "attributes" && (
          <select
            aria-label={`Type of ${name}`}
            disabled={locked}
            className={clsx(BOX, "text-muted *:bg-raised")}
            value={type ?? "String"}
            onChange={({ currentTarget }) => change(key, { type: SCALAR_TYPES[currentTarget.selectedIndex] })}
          >
            {SCALAR_TYPES.map((each) => (
              <option key={each}>{each}</option>
            ))}
          </select>
        )}
        {!locked && (
          <IconButton
            icon={X}
            label={`Delete the ${noun} ${name}`}
            onClick={() => {
              const neighbour = own[place + 1] ?? own[place - 1];
              apply((now) => deleteConstant(now, at, key));
              if (neighbour) selectBox(boxId(neighbour.key, "name"));
            }}
          />
        )}
      </li>
    );
  }

  const holders = [...new Set(inherited.map(({ holder }) => holder))];
  const addButton = (
    <Button size="small" variant="quiet" icon={Plus} onClick={() => addBlank()}>
      Add {noun}
    </Button>
  );
  return (
    <PropertySection title={title} count={inherited.length + own.length} action={!locked && addButton}>
      {inherited.length + own.length > 0 && (
        <ul className="divide-y overflow-hidden rounded-md border">
          {holders.flatMap((holder) => [
            <li key={`from ${holder.key}`} className="truncate bg-panel py-1 pr-2 pl-6.5 text-muted text-xs">
              Inherited from{" "}
              <button type="button" className="link" onClick={() => goTo(holder.key)}>
                {holder.name}
              </button>
            </li>,
            ...shownInherited.filter((held) => held.holder === holder).map(inheritedRow),
          ])}
          {shownOwn.map(ownRow)}
        </ul>
      )}
      {hidden > 0 && (
        <Button size="small" variant="quiet" className="mt-1" onClick={() => setLimit(limit + 4 * PAGE)}>
          Show more ({formatCount(hidden)} hidden)
        </Button>
      )}
    </PropertySection>
  );
}
