import { randomUUID } from "node:crypto";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { accessibilityFaults, launchChromium, watchErrors } from "../../test-support/browser.ts";
import { Caller } from "../../test-support/platform/index.ts";
import { borrowServer, returnServer } from "./portal-server.ts";
import { builtTarpon } from "./processes.ts";

export const builtPortal = join(dirname(builtTarpon), "web");

export const PASSWORD = "correct horse battery";

/**
 * Holds a `tarpon serve` and Chromium for the tests of a suite. Gives a function that opens a new visitor's page.
 * A suite that must reach the database gives a `usePlatform({ portalDir: builtPortal })` to visit instead.
 */
export function usePortal(platform = undefined) {
  let [url, dataDir, browser] = [];
  beforeAll(async () => {
    ({ url, dataDir } = platform ? { url: platform.stack.url, dataDir: platform.dataDir } : await borrowServer());
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    if (!platform) returnServer();
  });

  /** The test fails on any console error but the browser's note of a response with one of `refusals` as its status. */
  return async function visit({ refusals = [], signedIn = true } = {}) {
    const context = await browser.newContext({
      baseURL: url,
      viewport: { width: 1280, height: 720 },
      reducedMotion: "reduce",
    });
    const errors = watchErrors(context);
    onTestFinished(async ({ task }) => {
      const folder = task.result?.state === "fail" && process.env.TARPON_SCREENSHOTS;
      if (folder) await context.pages()[0]?.screenshot({ path: join(folder, `failed-${task.id}.png`) });
      await context.close();
      const isExpected = (error) =>
        refusals.some((status) => RegExp(`^Failed to load resource.*${status}`).test(error));
      expect(errors.filter((error) => !isExpected(error)).join("\n")).toBe("");
    });
    const email = `${randomUUID().slice(0, 8)}@example.test`;
    if (signedIn) {
      const data = { name: "Ada", email, password: PASSWORD, workspace: "Harbour Exchange" };
      await context.request.post("/api/v1/auth/sign-up", { data, failOnStatusCode: true });
    }
    // The same person over the API, to set the scene quickly.
    const user = new Caller(url);
    user.cookie = (await context.cookies()).map(({ name, value }) => `${name}=${value}`).join("; ");
    return { page: await context.newPage(), user, email, url, dataDir };
  };
}

/** Holds the view to axe, light and dark. With TARPON_SCREENSHOTS set to a folder, also saves pictures of it there. */
export async function inspect(page, name) {
  const folder = process.env.TARPON_SCREENSHOTS;
  for (const [colorScheme, width, height] of [
    ["dark", 1920, 1080],
    ["light", 1280, 720],
  ]) {
    if (folder) await page.setViewportSize({ width, height });
    await page.emulateMedia({ colorScheme });
    if (folder) await page.screenshot({ path: join(folder, `${name}-${width}.png`) });
    const faults = await accessibilityFaults(page, { coloursOnly: colorScheme === "dark" });
    expect(faults, `${name}, ${colorScheme}`).toEqual([]);
  }
}

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });

export const rowOf = (page, text) => page.getByRole("row").filter({ hasText: text });

export const goTo = (page, section) =>
  page.getByRole("navigation", { name: "Sections" }).getByRole("link", { name: section }).click();

export async function chooseFromMenu(page, subject, item) {
  await button(page, `More actions for ${subject}`).click();
  await page.getByRole("menuitem", { name: item }).click();
}

/** Drags text files, given by name, onto the page. */
export async function dropFiles(page, files) {
  await page.locator("input[type=file]").first().waitFor({ state: "attached" });
  const dataTransfer = await page.evaluateHandle((texts) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(texts)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.dispatchEvent("main", "dragenter", { dataTransfer });
  await page.getByText(/^Drop to /).waitFor();
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

export async function downloadedText(page, click) {
  const [download] = await Promise.all([page.waitForEvent("download"), click()]);
  return Buffer.concat(await (await download.createReadStream()).toArray()).toString();
}

/** Text that would run if any page took it for HTML. */
export const MARKUP = "<img src=x onerror=alert(1)>";

export const heading = (page, name) => page.getByRole("heading", { name }).waitFor();

export async function confirm(page, action) {
  await button(page.getByRole("alertdialog"), action).click();
  await page.getByRole("alertdialog").waitFor({ state: "detached" });
}

/** CSV with a case of one row for each `["id,description", "action,service,…"]`. */
export const matrixOf = (...cases) =>
  [
    "#id,#description,#action,#service_name,#message_type,#timeout,Price,firstArg,secondArg",
    ...cases.flatMap(([start, row]) => [`${start},test case start`, `,,${row}`, ",,test case end"]),
  ].join("\n");
