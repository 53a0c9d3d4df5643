import {
  isColumnName,
  isNumber,
  type Literal,
  OPERATORS,
  type Operator,
  type Rule,
  typeOf,
} from "@tarpon/shared/query";
import { formatCount } from "@tarpon/shared/report";
import { Minus, Plus } from "lucide-react";
import { Button, IconButton } from "@/ui/button.tsx";
import { Select } from "@/ui/fields.tsx";
import { COLUMN_LABELS, pathOf } from "../format.ts";
import { isFaulty, retyped, takesNumbers, withOperator, withSubject } from "./rules.ts";
import { SuggestingInput } from "./suggesting-input.tsx";
import { knownValues } from "./suggestions.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** A pasted list may have thousands. */
const MAX_SHOWN_VALUES = 20;

const SUBJECTS = [
  { value: "", label: "Field" },
  ...Object.entries(COLUMN_LABELS).map(([value, label]) => ({ value, label })),
];
const TRUTHS = ["true", "false"].map((value) => ({ value, label: value }));

const OPERATOR_LABELS: Record<Operator, string> = {
  "=": "is",
  "<>": "is not",
  IN: "is one of",
  "NOT IN": "is none of",
  "<": "<",
  "<=": "≤",
  ">": ">",
  ">=": "≥",
  BETWEEN: "is between",
  "NOT BETWEEN": "is not between",
  LIKE: "is like",
  "NOT LIKE": "is not like",
  "IS NULL": "is absent",
  "IS NOT NULL": "is present",
};

interface Props {
  rule: Rule;
  vocabulary: Vocabulary;
  onChange(rule: Rule): void;
}

export function RuleFields({ rule, vocabulary, onChange }: Props) {
  const { subject, operator, values } = rule;
  const operators = OPERATORS[typeOf(subject)];
  const isList = operator.endsWith("IN");
  const setValues = (next: Literal[]) => onChange({ ...rule, values: next });
  return (
    <>
      <Select
        aria-label="Subject"
        className="w-36 shrink-0"
        options={SUBJECTS}
        value={"column" in subject ? subject.column : ""}
        onChange={({ target: { value } }) =>
          onChange(withSubject(rule, isColumnName(value) ? { column: value } : { field: [] }))
        }
      />
      {"field" in subject && (
        <SuggestingInput
          label="Field name"
          placeholder="Field name"
          value={subject.field.join(".")}
          suggestions={() => vocabulary.fields().map((text) => ({ text }))}
          onChange={(text) => onChange(withSubject(rule, { field: pathOf(text) }))}
        />
      )}
      <Select
        aria-label="Operator"
        className="w-34 shrink-0"
        options={operators.map((value) => ({ value, label: OPERATOR_LABELS[value] }))}
        value={operator}
        onChange={({ target }) => onChange(withOperator(rule, operators[target.selectedIndex] ?? operator))}
      />
      <div className="flex flex-wrap items-center gap-1.5 empty:hidden">
        {values.slice(0, MAX_SHOWN_VALUES).map((value, index) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: a value has no identity but its place
          <span key={index} className="flex items-center gap-1">
            {index > 0 && !isList && <span className="mr-0.5 text-muted">and</span>}
            <ValueField
              label={values.length > 1 ? `Value ${index + 1}` : "Value"}
              rule={rule}
              value={value}
              vocabulary={vocabulary}
              onChange={(next) => setValues(values.with(index, next))}
            />
            {isList && values.length > 1 && (
              <IconButton
                icon={Minus}
                label={`Remove value ${index + 1}`}
                onClick={() => setValues(values.toSpliced(index, 1))}
              />
            )}
          </span>
        ))}
        {values.length > MAX_SHOWN_VALUES && (
          <span className="text-muted">and {formatCount(values.length - MAX_SHOWN_VALUES)} more in the query</span>
        )}
        {isList && values.length < MAX_SHOWN_VALUES && (
          <IconButton
            icon={Plus}
            label="Add a value"
            onClick={() => setValues([...values, ...withOperator({ ...rule, values: [] }, "=").values])}
          />
        )}
      </div>
    </>
  );
}

type ValueProps = Omit<Props, "onChange"> & { label: string; value: Literal; onChange(value: Literal): void };

function ValueField({ label, rule, value, vocabulary, onChange }: ValueProps) {
  const type = typeOf(rule.subject);
  const change = (text: string) => onChange(retyped(rule, value, text));
  if (type === "boolean") {
    return (
      <Select aria-label={label} options={TRUTHS} value={value.text} onChange={({ target }) => change(target.value)} />
    );
  }
  const isPattern = rule.operator.endsWith("LIKE");
  const asNumber = value.type === "number";
  return (
    <>
      <SuggestingInput
        label={label}
        placeholder={isPattern ? "% is any text" : "Value"}
        width={type === "time" ? "w-60" : rule.values.length > 1 ? "w-36" : undefined}
        isFaulty={isFaulty({ ...rule, operator: isPattern ? "LIKE" : "=", values: [value] })}
        value={value.text}
        suggestions={() => knownValues(rule.subject, vocabulary)}
        onChange={change}
      />
      {takesNumbers(rule) && isNumber(value.text) && (
        <Button
          variant="quiet"
          size="small"
          title="As a number, 10.5 finds 10.50 too. As text, it does not."
          onClick={() => onChange({ ...value, type: asNumber ? "text" : "number" })}
        >
          {asNumber ? "as a number" : "as text"}
        </Button>
      )}
    </>
  );
}
