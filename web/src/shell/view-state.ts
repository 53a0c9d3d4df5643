import { useSearchParams } from "next/navigation";
import type { QueryValues as Changes } from "./paths.ts";

/** The present address with some values changed. An empty one is removed. */
function changed(search: string, changes: Changes): string {
  const values = new URLSearchParams(search);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined || value === "") values.delete(name);
    else if (typeof value !== "object") values.set(name, String(value));
    else {
      values.delete(name);
      for (const each of value) values.append(name, each);
    }
  }
  return values.size > 0 ? `${location.pathname}?${values}` : location.pathname;
}

/** What a page shows, kept in its query string so that every view has a URL. */
export function useViewState() {
  const values = useSearchParams();
  return {
    get: (name: string) => values.get(name) ?? undefined,
    all: (name: string) => values.getAll(name).filter(Boolean),
    /** The value if it is one of `choices`, and else the first of them. */
    oneOf: <Choice extends string>(name: string, choices: readonly [Choice, ...Choice[]]): Choice =>
      choices.find((choice) => choice === values.get(name)) ?? choices[0],
    hrefWith: (changes: Changes) => changed(values.toString(), changes),
    /** For a step that Back should undo. */
    push: (changes: Changes) => history.pushState(null, "", changed(location.search, changes)),
    /** For a filter or a cursor. The value comes back a render later, so a text box needs state of its own. */
    replace: (changes: Changes) => history.replaceState(null, "", changed(location.search, changes)),
  };
}
