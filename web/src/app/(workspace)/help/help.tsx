import type { HelpEntry, Topic } from "@tarpon/shared/help";
import { formatCount } from "@tarpon/shared/report";
import { CircleHelp, SearchX } from "lucide-react";
import { type KeyboardEvent, useMemo } from "react";
import { nameOf } from "@/features/dictionaries/loading.ts";
import { useQuickViewState } from "@/shell/quick-view-state.ts";
import { SearchBox, Select } from "@/ui/fields.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Page } from "@/ui/page.tsx";
import { focusOn, stepSelection } from "@/ui/pick-list.tsx";
import { Split } from "@/ui/split.tsx";
import { EmptyState, LoadingState } from "@/ui/states.tsx";
import { Tabs } from "@/ui/tabs.tsx";
import { EntryLinks } from "./article.tsx";
import { DictionaryArticle } from "./dictionary-article.tsx";
import { useHelpSearch } from "./help-search.ts";
import { KINDS, SECTIONS } from "./kinds.ts";
import { useOrigins } from "./queries.ts";
import { ARTICLE, RESULTS, Results } from "./results.tsx";
import { TopicArticle } from "./topic-article.tsx";

const isIn = (section: string, { kind }: HelpEntry) => section === "all" || KINDS[kind].section === section;

export function Help({ topics }: { topics: readonly Topic[] }) {
  const view = useQuickViewState();
  const search = view.get("search") ?? "";
  const isSearching = search.trim() !== "";
  const section = Object.keys(SECTIONS).find((key) => key === view.get("section")) ?? "all";
  const { origins, ...listing } = useOrigins();
  const scope = origins.find((origin) => nameOf(origin) === view.get("in"));
  const needsDictionaries = section === "dictionaries" || (section === "all" && isSearching);
  const found = useHelpSearch(
    search,
    topics,
    needsDictionaries && !listing.isPending ? (scope ? [scope] : origins) : [],
  );
  const isPending = found.isPending || (needsDictionaries && listing.isPending);
  const gaps = needsDictionaries && listing.error ? "Could not list the workspace's dictionaries." : found.gaps;

  const rows = useMemo(() => found.entries.filter((entry) => isIn(section, entry)), [found.entries, section]);
  const shownId = view.get("entry") ?? (isSearching ? rows[0]?.id : undefined);
  const selected = rows.findIndex(({ id }) => id === shownId);
  const from = view.get("from") ?? rows[selected]?.dictionaries?.[0];
  const choice = {
    rows,
    selected,
    onSelect({ id, dictionaries }: HelpEntry) {
      const chosen = view.get("from");
      view.replace({ entry: id, from: dictionaries?.find((name) => name === chosen) ?? dictionaries?.[0] });
    },
  };
  const links = {
    hrefOf: (entry: string) => view.hrefWith({ entry, from }),
    open: (entry: string) => view.push({ entry, from }),
  };

  function onSearchKey(event: KeyboardEvent) {
    stepSelection(event, choice);
    if (event.key === "Enter") focusOn(RESULTS);
  }

  function article() {
    if (!shownId) {
      return (
        <EmptyState icon={CircleHelp} title="Look up anything that a matrix can use">
          Search by a name, a few words, a tag such as 54, or a value such as 35=D.
        </EmptyState>
      );
    }
    const topic = topics.find(({ id }) => id === shownId);
    if (topic) return <TopicArticle topic={topic} />;
    const [, kind, name = ""] = /^(message|field)\/(.*)$/s.exec(shownId) ?? [];
    const origin = from ? origins.find((each) => nameOf(each) === from) : (scope ?? origins[0]);
    if (kind && listing.isPending) return <LoadingState what="the dictionaries" />;
    if (!origin || (kind !== "message" && kind !== "field")) {
      return <EmptyState icon={SearchX} title={kind ? `There is no dictionary ${from}` : "There is no such entry"} />;
    }
    const onChoose = (dictionary: string) => view.push({ entry: shownId, from: dictionary });
    return <DictionaryArticle {...{ kind, name, origin, onChoose }} choices={origins.map(nameOf)} />;
  }

  const hasDictionaries = needsDictionaries && !listing.isPending && !found.isLoading;
  const tabs = Object.entries(SECTIONS).map(([key, label]) => {
    const isCounted = isSearching && (hasDictionaries || (key !== "all" && key !== "dictionaries"));
    return {
      label,
      href: view.hrefWith({ section: key === "all" ? undefined : key, entry: undefined, from: undefined }),
      current: key === section,
      note: isCounted ? formatCount(found.entries.filter((entry) => isIn(key, entry)).length) : undefined,
    };
  });
  const list = (
    <>
      {gaps && (
        <div className="p-2">
          <Notice tone="warn">{gaps}</Notice>
        </div>
      )}
      {rows.length > 0 && <Results key={`${section} ${isSearching}`} {...choice} />}
      {rows.length === 0 && !isPending && <p className="p-6 text-center text-muted">Nothing matches.</p>}
      {rows.length === 0 && isPending && <LoadingState what="the dictionaries" />}
    </>
  );

  return (
    <Page
      title="Help"
      context={
        <div className="flex min-w-0 gap-2">
          <SearchBox
            label="Search actions, functions, services, messages and tags"
            className="w-112"
            autoFocus
            aria-busy={isPending}
            value={search}
            onChange={(text) => view.replace({ search: text, entry: undefined, from: undefined })}
            onKeyDown={onSearchKey}
          />
          <Select
            aria-label="Dictionaries to search"
            className="w-44"
            value={scope ? nameOf(scope) : ""}
            options={[
              { value: "", label: "All dictionaries" },
              ...origins.map((origin) => ({ value: nameOf(origin), label: nameOf(origin) })),
            ]}
            onChange={({ currentTarget: { value } }) => view.replace({ in: value, from: value })}
          />
        </div>
      }
    >
      <Tabs label="Kinds of entry" tabs={tabs} />
      <Split
        label="the list of entries"
        firstSize="30%"
        first={list}
        second={
          <EntryLinks value={links}>
            <article
              key={shownId}
              id={ARTICLE}
              // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
              tabIndex={0}
              className="flex min-h-0 flex-1 flex-col gap-4 overflow-y-auto p-5 -outline-offset-2"
            >
              {article()}
            </article>
          </EntryLinks>
        }
      />
    </Page>
  );
}
