import { toBase64 } from "./bytes.ts";
import { VIEWER } from "./generated/viewer.ts";
import type { RunSummary } from "./model.ts";
import { htmlClosing, htmlEntryTags } from "./page-format.ts";
import { INDEX_KEY, type IndexEntry, partKey, probeParts, type ReportSource, RUN_KEY } from "./parts.ts";
import { type ReadOptions, readEntry } from "./stored-report.ts";

export const REPORT_POLICY = `default-src 'none'; script-src '${VIEWER.scriptHash}'; style-src '${VIEWER.styleHash}'; img-src data:; base-uri 'none'; form-action 'none'`;

export const htmlOpening = () => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${REPORT_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Tarpon report</title>
<link rel="icon" href="data:,">
<style>${VIEWER.style}</style>
<script type="module">${VIEWER.script}</script>
</head>
<body>
<main id="viewer"><p class="opening">Opening the report…<noscript> It needs JavaScript, which is turned off here. report.json holds the same results.</noscript></p></main>
`;

/** A run has a part for each case, and an object store is slow to start on each. */
const PARTS_AT_ONCE = 16;

const embedded = (key: string, bytes: Uint8Array | undefined) =>
  bytes ? htmlEntryTags(key).join(toBase64(bytes)) : "";

export async function* renderHtml(
  summary: RunSummary,
  store: ReportSource,
  { gunzip }: ReadOptions = {},
): AsyncIterable<string> {
  const index = await readEntry<IndexEntry>(store, INDEX_KEY, gunzip);
  yield htmlOpening();
  if (!index) for await (const { number, bytes } of probeParts(store)) yield embedded(partKey(number), bytes);
  const keys = [RUN_KEY, ...(index?.parts ?? []).map(({ number }) => partKey(number)), INDEX_KEY];
  for (let from = 0; from < keys.length; from += PARTS_AT_ONCE) {
    const entries = keys.slice(from, from + PARTS_AT_ONCE).map(async (key) => embedded(key, await store.get(key)));
    yield* (await Promise.all(entries)).filter(Boolean);
  }
  yield htmlClosing(summary);
}
