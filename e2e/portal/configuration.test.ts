import { describe, expect, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import { button, confirm, heading, inspect, rowOf, usePortal } from "../testing/portal.ts";

describe.runIf(hasChromium())("configuration", { timeout: 180_000 }, () => {
  const visit = usePortal();

  test("an API key is made by keyboard, works, and stops working once revoked", async () => {
    const { page, url } = await visit();
    await page.goto("/configuration/api-keys/");
    await heading(page, "No API keys yet");
    await button(page, "New key").press("Enter");
    await page.locator("input[name=name]:focus").waitFor();
    await page.keyboard.type("Nightly");
    await inspect(page, "api-key-new");
    await page.keyboard.press("Enter");
    const key = await page.getByRole("dialog", { name: "Copy your new key" }).locator("code").first().innerText();
    await inspect(page, "api-key-made");
    await page.keyboard.press("Escape");
    await page.locator("button:focus", { hasText: "New key" }).waitFor();

    const callWithKey = () => fetch(`${url}/api/v1/me`, { headers: { authorization: `Bearer ${key}` } });
    expect(await (await callWithKey()).json()).toMatchObject({ role: "tester" });
    await rowOf(page, "Nightly").waitFor();
    await inspect(page, "api-keys");
    await button(page, "Revoke Nightly").click();
    await confirm(page, "Revoke");
    expect((await callWithKey()).status).toBe(401);
  });
});
