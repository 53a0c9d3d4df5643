import type { RunSummary } from "./model.ts";

// report.html is the viewer, then a line for each entry of the store, then a line for the summary. Cut off anywhere
// after the viewer it still opens, so it can be appended to while the run goes on. Users' text appears only as
// base64 or inside JSON.

export const SUMMARY_ID = "summary";

/** The text before and after an entry's base64. */
export const htmlEntryTags = (key: string) => [`<script type="application/gzip" id="${key}">`, "</script>\n"] as const;

export const htmlClosing = (summary: RunSummary) =>
  `<script type="application/json" id="${SUMMARY_ID}">${JSON.stringify(summary).replaceAll("<", "\\u003c")}</script>\n</body>\n</html>\n`;

/** The text of each data element that is there in full, by id. */
export function dataElementsOf(html: string): Map<string, string> {
  const elements = new Map<string, string>();
  for (const opening of html.matchAll(/\n<script type="application\/(?:gzip|json)" id="([^"]+)">/g)) {
    const start = opening.index + opening[0].length;
    const end = html.indexOf("<", start);
    if (end >= 0) elements.set(opening[1] as string, html.slice(start, end));
  }
  return elements;
}
