/** Has the browser save a file of the API, or one made in the page. */
export function download(source: string | Blob, name = ""): void {
  const href = typeof source === "string" ? source : URL.createObjectURL(source);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  if (source !== href) setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
