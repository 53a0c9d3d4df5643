import type { EditorView } from "@codemirror/view";
import { type Group, QueryError } from "@tarpon/shared/query";
import clsx from "clsx";
import { CircleX, ListTree, Search } from "lucide-react";
import { useEffect, useMemo, useRef, useState } from "react";
import { setPreference, usePreference } from "@/shell/preference.ts";
import { Button } from "@/ui/button.tsx";
import { CodeEditor } from "@/ui/code-editor.tsx";
import { CONTROL } from "@/ui/fields.tsx";
import { queryLanguage } from "./query-language.ts";
import { RuleGroup } from "./rule-group.tsx";
import { EVERYTHING, read, textOf } from "./rules.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** Half-typed text is nearly always faulty, so a fault is told after a rest, and one at the end only on searching. */
const FAULT_MILLIS = 900;

interface Draft {
  text: string;
  rules: Group;
  /** The text has changed to something that the rules cannot show. */
  isAhead: boolean;
}

function typed(text: string, earlier = EVERYTHING): Draft {
  const rules = read(text);
  return rules instanceof QueryError ? { text, rules: earlier, isAhead: true } : { text, rules, isAhead: false };
}

interface Props {
  /** The query whose matches are shown. */
  query: string;
  vocabulary: Vocabulary;
  onSearch(query: string): void;
}

/** One query, as text and as rules. A change to either shows in the other at once. */
export function QueryBar({ query, vocabulary, onSearch }: Props) {
  const [draft, setDraft] = useState(() => typed(query));
  const [followed, setFollowed] = useState(query);
  if (followed !== query) {
    setFollowed(query);
    if (query !== draft.text) setDraft(typed(query));
  }
  const showsRules = usePreference("message-rules") === "shown";
  const editor = useRef<EditorView>(undefined);

  const outcome = useMemo(() => read(draft.text), [draft.text]);
  const fault = outcome instanceof QueryError ? outcome : undefined;
  const isAtEnd = fault !== undefined && fault.end >= draft.text.length && draft.text !== query;
  const [told, setTold] = useState(fault);
  useEffect(() => {
    if (isAtEnd) return undefined;
    const timer = setTimeout(() => setTold(fault), fault ? FAULT_MILLIS : 0);
    return () => clearTimeout(timer);
  }, [fault, isAtEnd]);

  function search() {
    setTold(fault);
    if (!fault) onSearch(draft.text);
    else if (draft.isAhead) {
      editor.current?.dispatch({ selection: { anchor: fault.start }, scrollIntoView: true });
      editor.current?.focus();
    }
  }
  const form = useRef<HTMLFormElement>(null);
  const language = useMemo(() => queryLanguage(vocabulary, () => form.current?.requestSubmit()), [vocabulary]);

  return (
    <form
      ref={form}
      aria-label="Message search"
      className="flex shrink-0 flex-col gap-2 border-b px-5 py-2.5"
      onSubmit={(event) => {
        event.preventDefault();
        search();
      }}
    >
      <div className="flex items-start gap-2">
        <CodeEditor
          label="Query"
          value={draft.text}
          extensions={language}
          onChange={(text) => setDraft(({ rules }) => typed(text, rules))}
          onReady={(view) => {
            editor.current = view;
          }}
          className={clsx(CONTROL, "flex-1 outline-accent -outline-offset-1 focus-within:outline-2")}
        />
        <Button
          icon={ListTree}
          aria-expanded={showsRules}
          className="aria-expanded:bg-accent-soft"
          onClick={() => setPreference("message-rules", showsRules ? "hidden" : "shown")}
        >
          Rules
        </Button>
        <Button type="submit" variant={draft.text === query ? "plain" : "primary"} icon={Search}>
          Search
        </Button>
      </div>
      {told && fault && (
        <p role="alert" className="wrap-anywhere flex gap-1.5 text-bad">
          <CircleX className="mt-0.75 size-3.5 shrink-0" />
          {fault.message}
        </p>
      )}
      {showsRules && (
        <fieldset
          aria-label="Rules"
          disabled={draft.isAhead}
          title={draft.isAhead ? "The rules follow again once the query has no fault." : undefined}
          className="-m-1 max-h-[36dvh] min-w-0 overflow-auto p-1 disabled:opacity-50"
        >
          <RuleGroup
            group={draft.rules}
            vocabulary={vocabulary}
            onChange={(rules) => setDraft({ text: textOf(rules), rules, isAhead: false })}
          />
        </fieldset>
      )}
    </form>
  );
}
