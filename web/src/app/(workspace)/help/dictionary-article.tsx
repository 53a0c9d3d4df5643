import { useQuery } from "@tanstack/react-query";
import { pathOfNames } from "@tarpon/shared/dictionary/editing";
import { fieldsOf } from "@tarpon/shared/help";
import { SearchX } from "lucide-react";
import { editorHref, nameOf, type Origin } from "@/features/dictionaries/loading.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Select } from "@/ui/fields.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { FieldArticle } from "./field-article.tsx";
import { MessageArticle } from "./message-article.tsx";
import { dictionaryQuery } from "./queries.ts";

interface Props {
  kind: "message" | "field";
  name: string;
  origin: Origin;
  /** The names of the dictionaries that it could be looked up in. */
  choices: string[];
  onChoose(dictionary: string): void;
}

/** A message or a field, as one dictionary has it. */
export function DictionaryArticle({ kind, name, origin, choices, onChoose }: Props) {
  const query = useQuery(dictionaryQuery(origin));
  const choice = (
    <Select
      aria-label="As in the dictionary"
      className="max-w-56"
      value={nameOf(origin)}
      options={choices.map((value) => ({ value, label: value }))}
      onChange={({ currentTarget }) => onChoose(currentTarget.value)}
    />
  );
  const tools = (
    <div className="flex gap-2">
      {choice}
      <ButtonLink prefetch={false} href={editorHref(origin, pathOfNames(`${kind}s`, name))}>
        Open in the editor
      </ButtonLink>
    </div>
  );
  return (
    <Loaded query={query} what={nameOf(origin)}>
      {([, dictionary]) => {
        const message = kind === "message" && dictionary.messages.get(name);
        if (message) return <MessageArticle message={message} tools={tools} />;
        const field = kind === "field" && fieldsOf(dictionary).get(name);
        if (field) return <FieldArticle dictionary={dictionary} field={field} tools={tools} />;
        return <EmptyState icon={SearchX} title={`${nameOf(origin)} has no ${kind} ${name}`} action={choice} />;
      }}
    </Loaded>
  );
}
