// A static export has one file for each page, so ids go in query strings.

/** A list repeats its name. */
export type QueryValues = Record<string, string | number | readonly string[] | undefined>;

export function withQuery(path: string, values: QueryValues): string {
  const given = Object.entries(values).flatMap(([name, value]) =>
    [value].flat().flatMap((each) => (each ? [[name, String(each)]] : [])),
  );
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

export const CONFIGURATION_SECTIONS = [
  "settings",
  "members",
  "api-keys",
  "runners",
  "notifications",
  "webhooks",
  "logging",
  "flight-recorder",
  "audit",
  "ranking",
  "cleanup",
  "status",
  "account",
] as const;

export type StatisticsView =
  | "overview"
  | "newly-failing"
  | "flaky"
  | "history"
  | "case"
  | "compare"
  | "bugs"
  | "durations"
  | "coverage"
  | "dimensions"
  | "tags";

export const paths = {
  welcome: () => "/",
  signUp: () => "/sign-up/",
  signIn: (next?: string) => withQuery("/sign-in/", { next }),
  forgotPassword: () => "/forgot-password/",
  scripts: (id?: string) => withQuery("/scripts/", { id }),
  /** `row` is the number that a spreadsheet shows in `version`, and `column` is a header. */
  editor: (id: string, place: { version?: number; row?: number; column?: string } = {}) =>
    withQuery("/scripts/edit/", { id, ...place }),
  runs: () => "/runs/",
  report: (id: string) => withQuery("/runs/report/", { id }),
  /** With the list of cases narrowed to those of one problem. */
  failedCase: (id: string, order: number, problem: string) =>
    `${withQuery("/runs/report/", { id })}#${new URLSearchParams({ problem, case: String(order) })}`,
  libraries: () => "/big-button/",
  library: (id: string, view?: string) => withQuery("/big-button/library/", { id, view }),
  /** The build packs it from examples/library. */
  exampleLibrary: () => "/example-library.zip",
  testLibrary: () => "/big-button/test-library/",
  bigButtons: (library?: string) => withQuery("/big-button/history/", { library }),
  schedules: () => "/big-button/schedules/",
  bigButton: (id: string) => withQuery("/big-button/run/", { id }),
  statistics: (view: StatisticsView = "overview", query: QueryValues = {}) =>
    withQuery(view === "overview" ? "/statistics/" : `/statistics/${view}/`, query),
  environments: (id?: string, service?: string) => withQuery("/environments/", { id, service }),
  messages: (search: { query?: string; environment?: string; run?: string } = {}) => withQuery("/messages/", search),
  dictionaries: (id?: string) => withQuery("/dictionaries/", { id }),
  /** `at` is a path such as `messages/Order/Side`. */
  dictionary: (which: { id?: string; builtIn?: string; version?: number; at?: string }) =>
    withQuery("/dictionaries/edit/", which),
  files: (path?: string) => withQuery("/files/", { path }),
  help: (search?: string) => withQuery("/help/", { search }),
  configuration: (section: (typeof CONFIGURATION_SECTIONS)[number] = "settings") => `/configuration/${section}/`,
};

/** Where to go after signing in. `next` comes from a link that anyone may have made, so it must stay on this site. */
export function destinationOf(next: string | null, origin: string): string {
  const url = next && URL.canParse(next, origin) ? new URL(next, origin) : undefined;
  return url?.protocol.startsWith("http") && url.origin === origin ? url.href : paths.scripts();
}
