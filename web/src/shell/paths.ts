// A static export has one file for each page, so ids go in query strings.

function withQuery(path: string, values: Record<string, string | undefined>): string {
  const given = Object.entries(values).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

export const paths = {
  welcome: () => "/",
  signUp: () => "/sign-up/",
  signIn: (next?: string) => withQuery("/sign-in/", { next }),
  forgotPassword: () => "/forgot-password/",
  scripts: (id?: string) => withQuery("/scripts/", { id }),
  runs: () => "/runs/",
  report: (id: string) => withQuery("/runs/report/", { id }),
  environments: (id?: string, service?: string) => withQuery("/environments/", { id, service }),
  dictionaries: () => "/dictionaries/",
  apiKeys: () => "/api-keys/",
};

/** Where to go after signing in. `next` comes from a link that anyone may have made, so it must stay on this site. */
export function destinationOf(next: string | null, origin: string): string {
  const url = next && URL.canParse(next, origin) ? new URL(next, origin) : undefined;
  return url?.protocol.startsWith("http") && url.origin === origin ? url.href : paths.scripts();
}
