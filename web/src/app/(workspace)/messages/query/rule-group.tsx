import type { Condition, Group, Rule } from "@tarpon/shared/query";
import clsx from "clsx";
import { Plus, X } from "lucide-react";
import { type ReactNode, useRef } from "react";
import { flushSync } from "react-dom";
import { Button, IconButton } from "@/ui/button.tsx";
import { Select } from "@/ui/fields.tsx";
import { RuleFields } from "./rule-fields.tsx";
import { BLANK_RULE, unwrapped, wrapped } from "./rules.ts";
import type { Vocabulary } from "./vocabulary.ts";

const JOINS = [
  { value: "AND", label: "All of (AND)" },
  { value: "OR", label: "Any of (OR)" },
];

interface Props {
  group: Group;
  vocabulary: Vocabulary;
  onChange(group: Group): void;
  /** For a group within another: its number, such as "2.1", and what goes before and after its own controls. */
  nested?: { number: string; before: ReactNode; after: ReactNode };
}

export function RuleGroup({ group, vocabulary, onChange, nested }: Props) {
  const { join, conditions } = group;
  const list = useRef<HTMLDivElement>(null);
  const addButton = useRef<HTMLButtonElement>(null);

  function add(condition: Condition) {
    flushSync(() => onChange({ ...group, conditions: [...conditions, condition] }));
    list.current?.lastElementChild?.querySelector<HTMLElement>("[aria-label=Subject]")?.focus();
  }

  function row(condition: Condition, index: number) {
    const { inner, isDenied } = unwrapped(condition);
    const number = nested ? `${nested.number}.${index + 1}` : `${index + 1}`;
    const replace = (next: Rule | Group, denies = isDenied) =>
      onChange({ ...group, conditions: conditions.with(index, wrapped(next, denies)) });
    function remove() {
      onChange({ ...group, conditions: conditions.toSpliced(index, 1) });
      addButton.current?.focus();
    }
    const before = (
      <label className="flex h-8 w-14 shrink-0 items-center gap-1.5 pl-1 text-muted has-checked:font-medium has-checked:text-ink">
        <input type="checkbox" className="size-3.5" checked={isDenied} onChange={() => replace(inner, !isDenied)} />
        not
      </label>
    );
    const after = <IconButton icon={X} label={`Remove ${inner.kind} ${number}`} onClick={remove} />;
    if (inner.kind === "group") {
      return (
        <RuleGroup
          key={index}
          group={inner}
          vocabulary={vocabulary}
          onChange={replace}
          nested={{ number, before, after }}
        />
      );
    }
    return (
      <fieldset key={index} aria-label={`Rule ${number}`} className="flex items-start gap-1.5">
        {before}
        <RuleFields rule={inner} vocabulary={vocabulary} onChange={replace} />
        <span className="flex h-8 items-center">{after}</span>
      </fieldset>
    );
  }

  const otherJoin = join === "AND" ? "OR" : "AND";
  return (
    <fieldset aria-label={nested ? `Group ${nested.number}` : "Outermost group"} className="flex flex-col gap-1.5">
      <div className="flex items-center gap-1.5">
        {nested?.before}
        <Select
          aria-label="Match"
          className="w-36 shrink-0"
          options={JOINS}
          value={join}
          onChange={() => onChange({ ...group, join: otherJoin })}
        />
        <Button ref={addButton} variant="quiet" size="small" icon={Plus} onClick={() => add(BLANK_RULE)}>
          Add rule
        </Button>
        <Button
          variant="quiet"
          size="small"
          icon={Plus}
          onClick={() => add({ kind: "group", join: otherJoin, conditions: [BLANK_RULE] })}
        >
          Add group
        </Button>
        {nested?.after}
      </div>
      <div
        ref={list}
        className={clsx("flex flex-col gap-1.5 border-l-2 pl-1.5 empty:hidden", nested ? "ml-17" : "ml-3")}
      >
        {conditions.map(row)}
      </div>
    </fieldset>
  );
}
