import { useQueries, useQuery } from "@tanstack/react-query";
import type { FoundMessage } from "@tarpon/shared/contracts";
import { useState } from "react";
import { glossaryQuery, sampleQuery } from "./queries.ts";
import { Vocabulary } from "./query/vocabulary.ts";

const MAX_DICTIONARIES = 8;

/** Grows with what the page shows. Nothing depends on it, so a failure to load some of it passes in silence. */
export function useVocabulary(messages: readonly FoundMessage[], isNarrowed: boolean): Vocabulary {
  const [vocabulary] = useState(() => new Vocabulary());
  vocabulary.learnMessages(messages);
  vocabulary.learnMessages(useQuery({ ...sampleQuery, enabled: isNarrowed }).data ?? []);
  const dictionaries = vocabulary.values({ column: "msg_namespace" }).slice(0, MAX_DICTIONARIES);
  const glossaries = useQueries({ queries: dictionaries.map(({ text }) => glossaryQuery(text)) });
  for (const [index, { text }] of dictionaries.entries()) {
    const glossary = glossaries[index]?.data;
    if (glossary) vocabulary.learnGlossary(text, glossary);
  }
  return vocabulary;
}
