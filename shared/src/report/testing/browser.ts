import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { launchChromium } from "../../../../test-support/browser.ts";

/** Opens pages from file://, and fails a test whose page logged an error or asked for anything else. */
export function useBrowser() {
  let browser: Browser;
  let folder = "";
  let files = 0;
  const contexts = [];
  const complaints = [];

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "tarpon-viewer-"));
    browser = await launchChromium();
  });
  afterEach(async () => {
    for (const context of contexts.splice(0)) await context.close();
    expect(complaints.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  async function open(html, hash = "", options = {}) {
    const path = join(folder, `${++files}.html`);
    writeFileSync(path, html);
    const url = pathToFileURL(path).href;
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, offline: true, ...options });
    contexts.push(context);
    const page = await context.newPage();
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("request", (request) => request.url().startsWith(url) || complaints.push(request.url()));
    await page.goto(url + hash);
    await page.locator("h1").waitFor();
    return page;
  }
  return { open, complaints };
}

export const eventually = (read) => expect.poll(read, { timeout: 15_000 });

export const optionsOf = (page, list) => page.getByRole("listbox", { name: list, exact: true }).getByRole("option");

/** Each row of a table as one line, with `|` between its cells. */
export const rowsOf = (page, table) =>
  page
    .getByRole("table", { name: table })
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim()).join("|")));
