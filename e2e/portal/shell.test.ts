import { describe, expect, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import { cell, expectCursor, typeRow } from "../testing/editor.ts";
import { button, confirm, goTo, heading, inspect, matrixOf, PASSWORD, usePortal } from "../testing/portal.ts";

describe.runIf(hasChromium())("the frame of every page", { timeout: 180_000 }, () => {
  const visit = usePortal();

  test("a lost server, a wrong link and an ended session each say so", async () => {
    const { page } = await visit({ refusals: [401, 404, "ERR_CONNECTION_REFUSED"] });
    await page.route("**/api/v1/runs?*", (route) => route.abort("connectionrefused"));
    await page.goto("/runs/");
    await page.getByText("The server cannot be reached").waitFor();
    await inspect(page, "unreachable");
    await page.unrouteAll();
    await heading(page, "No runs yet");
    await inspect(page, "runs-empty");

    await page.goto("/nowhere/");
    await heading(page, "Page not found");
    await inspect(page, "not-found");
    await page.goto(`/runs/report/?id=${crypto.randomUUID()}`);
    await heading(page, "No such run");

    await page.context().clearCookies();
    await goTo(page, "Environments");
    await heading(page, "Sign in");
    expect(new URL(page.url()).searchParams.get("next")).toBe("/environments/");
  });

  test("unsaved edits outlive the session, and go only when discarded", async () => {
    const { page, user, email } = await visit({ refusals: [401] });
    const { id } = await user.post("/matrices", await user.upload("nap.csv", matrixOf(["nap,", "Sleep,,,1"])));
    await page.goto(`/scripts/edit/?id=${id}&row=3&column=%23timeout`);
    await expectCursor(page, "F3 #timeout");
    await typeRow(page, "25");

    await page.context().clearCookies();
    await page.keyboard.press("Control+s");
    await button(page.getByRole("dialog", { name: "Not saved" }), "Close").click();
    const [otherTab] = await Promise.all([
      page.context().waitForEvent("page"),
      page.getByRole("link", { name: "Sign in on another tab" }).click(),
    ]);
    await otherTab.getByLabel("Email").fill(email);
    await otherTab.getByLabel("Password").fill(PASSWORD);
    await otherTab.keyboard.press("Enter");
    await heading(otherTab, "Test scripts");
    await otherTab.close();
    await page.keyboard.press("Control+s");
    await page.getByRole("link", { name: "Sign in on another tab" }).waitFor({ state: "detached" });
    await page.getByText("Version 2", { exact: true }).waitFor();
    expect(await user.get(`/matrices/${id}/file`)).toContain("25");

    await cell(page, "F3").click();
    await typeRow(page, "50");
    await goTo(page, "Runs");
    await confirm(page, "Discard changes");
    await heading(page, "No runs yet");
    expect(await user.get(`/matrices/${id}`)).toMatchObject({ version: 2 });
  });
});
