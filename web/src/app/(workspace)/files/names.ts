/** The API writes what is unsafe in a path as `%2F` and so on. */
export function readableName(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    // It comes from an address that someone typed.
    return name;
  }
}

/** The folders that lead to `path`, and then that itself. */
export function trailOf(path: string): { name: string; path: string }[] {
  const names = path.split("/").filter(Boolean);
  return names.map((name, index) => ({ name: readableName(name), path: `/${names.slice(0, index + 1).join("/")}` }));
}
