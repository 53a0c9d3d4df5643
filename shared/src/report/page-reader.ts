import { bytesOf } from "./bytes.ts";
import { dataElementsOf, SUMMARY_ID } from "./page-format.ts";
import { partKey, type ReportSource } from "./parts.ts";
import { StoredReport } from "./stored-report.ts";

/** An element that was cut short or damaged counts as a missing one. */
function decoded<T>(text: string | undefined, decode: (text: string) => T): T | undefined {
  try {
    return text === undefined ? undefined : decode(text);
  } catch {
    return undefined;
  }
}

export interface PageElements {
  has(id: string): boolean;
  get(id: string): string | undefined;
}

const sourceOf = (elements: PageElements): ReportSource => ({
  get: async (key) => decoded(elements.get(key), (base64) => bytesOf(atob(base64))),
});

/** The stored entries that the text of a report.html holds. */
export const sourceOfPage = (html: string) => sourceOf(dataElementsOf(html));

export async function openPageElements(elements: PageElements): Promise<StoredReport> {
  const report = await StoredReport.open(sourceOf(elements), decoded(elements.get(SUMMARY_ID), JSON.parse));
  for (const info of report.parts) if (!elements.has(partKey(info.number))) report.declareLost(info);
  return report;
}

/** Reads the text of a report.html, whole or cut short, without running or rendering any of it. */
export const openReportPage = (html: string) => openPageElements(dataElementsOf(html));
