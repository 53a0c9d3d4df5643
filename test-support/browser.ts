import axe from "axe-core";
import { type BrowserContext, chromium, type Page } from "playwright-core";
import { findChromium } from "./needs.ts";

/** The machine's own Chromium, kept from calling its maker. `hostRules` may map names to loopback, each with a comma after. */
export const launchChromium = ({ hostRules = "" } = {}) =>
  chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-proxy-server",
      `--host-resolver-rules=${hostRules}MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
    ],
  });

/** A list that fills with uncaught errors and console errors, which include content security violations. */
export function watchErrors(context: BrowserContext): string[] {
  const errors: string[] = [];
  context.on("weberror", (failure) => errors.push(failure.error().message));
  context.on("console", (message) => {
    if (message.type() === "error") errors.push(`${message.text()} (${message.location().url})`);
  });
  return errors;
}

/** What axe finds serious or critical in the page as it stands. A second theme needs only its colours checked. */
export async function accessibilityFaults(page: Page, { coloursOnly = false } = {}): Promise<string[]> {
  // Loading axe takes as long as running it, so a document gets it once.
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const options: axe.RunOptions = { resultTypes: ["violations"], preload: false };
  if (coloursOnly) options.runOnly = ["color-contrast", "link-in-text-block"];
  // An open menu's focus guards hand the focus straight on, which axe cannot see.
  const context = { exclude: ["[data-base-ui-focus-guard]"] };
  const violations = await page.evaluate(
    async (given) =>
      (await (window as unknown as { axe: typeof axe }).axe.run(given.context, given.options)).violations,
    { context, options },
  );
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`));
}
