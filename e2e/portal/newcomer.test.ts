import { describe, expect, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import { TRADE_VERDICTS, verdictsOf } from "../testing/demo.ts";
import { button, downloadedText, goTo, inspect, PASSWORD, rowOf, usePortal } from "../testing/portal.ts";

describe.runIf(hasChromium())("a newcomer", { timeout: 180_000 }, () => {
  const visit = usePortal();

  test("signs up, runs the demo and reads why a case failed", async () => {
    const { page, email, url } = await visit({ signedIn: false });
    const origins = new Set();
    page.on("request", (request) => origins.add(new URL(request.url()).origin));

    const answer = await page.goto("/", { waitUntil: "commit" });
    expect(answer.headers()["content-security-policy"]).toMatch(/script-src 'self'(?![^;]*unsafe)/);
    await page.getByRole("link", { name: "Create an account" }).click();
    await page.getByLabel("Your name").fill("Ada");
    await page.getByLabel("Email").fill(email);
    await page.getByLabel("Password").fill(PASSWORD);
    await inspect(page, "sign-up");
    await page.getByLabel("Password").press("Enter");

    await button(page, "Run the demo").waitFor();
    await inspect(page, "welcome");
    await button(page, "Run the demo").click();

    const cases = page.getByRole("listbox", { name: "Cases" });
    await cases.waitFor({ timeout: 60_000 });
    await inspect(page, "report");
    await cases.getByRole("option", { name: /wrong-price/ }).click();
    const difference = page.getByRole("table", { name: "Expected and actual" }).getByRole("row", { name: /LastPx/ });
    expect(await difference.innerText()).toMatch(/10\.10?\s+10\.25/);
    await inspect(page, "report-failure");

    await page.reload();
    await difference.waitFor();
    await button(page, "Download").click();
    const json = await downloadedText(page, () => page.getByRole("menuitem", { name: "JSON" }).click());
    expect(verdictsOf(JSON.parse(json))).toEqual(TRADE_VERDICTS);

    await goTo(page, "Test scripts");
    await button(page, "Run cancel.csv").click();
    await cases.getByRole("option", { name: /too-late/ }).waitFor();
    await goTo(page, "Runs");
    await rowOf(page, "cancel.csv").locator("[data-tone=good]").waitFor();
    expect(await rowOf(page, "trade.csv").locator("[data-tone=warn]").innerText()).toBe("Failed cases");
    expect(await rowOf(page, "trade.csv").innerText()).toContain("1 failed, 1 conditional, 2 passed");
    await inspect(page, "runs");
    expect([...origins]).toEqual([url]);
  });

  test("is told what is wrong with a form, and returns to the page asked for after signing in", async () => {
    const { page, email } = await visit({ refusals: [401, 409] });
    await page.goto("/runs/");
    await page.getByRole("button", { name: /^Account/ }).click();
    await page.getByRole("menuitemradio", { name: "Dark" }).click();
    await page.getByRole("menuitem", { name: "Sign out" }).click();
    await page.getByRole("link", { name: "Create an account" }).click();
    expect(await page.evaluate(() => getComputedStyle(document.body).colorScheme)).toBe("dark");
    await page.evaluate(() => localStorage.clear());
    await page.goto("/sign-up/");

    await page.getByLabel("Email").fill(email);
    await page.getByLabel("Password").fill("short");
    await button(page, "Create account").click();
    await page.getByText("Must be at least 8 characters.").waitFor();
    await page.getByText("Required.").waitFor();
    await inspect(page, "sign-up-faults");
    await page.getByLabel("Your name").fill("Ada");
    await page.getByLabel("Password").fill(PASSWORD);
    await button(page, "Create account").click();
    await page.getByText("There is already an account").waitFor();

    await page.goto("/configuration/api-keys/", { waitUntil: "commit" });
    await page.getByLabel("Email").fill(email);
    await page.getByLabel("Password").fill("not the password");
    await button(page, "Sign in").click();
    await page.getByText("the password is wrong").waitFor();
    await inspect(page, "sign-in");
    await page.getByLabel("Password").fill(PASSWORD);
    await button(page, "Sign in").click();
    await page.getByRole("heading", { name: "No API keys yet" }).waitFor();
    expect(await page.title()).toBe("API keys · Tarpon");
  });
});
