import { describe, expect, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import {
  button,
  chooseFromMenu,
  confirm,
  downloadedText,
  dropFiles,
  goTo,
  heading,
  inspect,
  MARKUP,
  matrixOf,
  rowOf,
  usePortal,
} from "../testing/portal.ts";

describe.runIf(hasChromium())("test scripts and runs", { timeout: 180_000 }, () => {
  const visit = usePortal();

  test("a dropped matrix shows its problems by row and column, and runs once it is mended", async () => {
    const { page } = await visit({ refusals: [422] });
    await page.request.post("/api/v1/demo", { failOnStatusCode: true });
    await page.goto("/scripts/");
    const faulty = matrixOf(["one,", "send,buyer,NewOrderSingel"], ["two,", "send,buyer,NewOrderSingle,,cheap"]);
    await dropFiles(page, { "orders.csv": faulty });
    const problems = page.getByRole("list", { name: "Problems" });
    expect(await problems.innerText()).toMatch(/row 3, column #message_type\s+.*Did you mean "NewOrderSingle"/);
    expect(await problems.innerText()).toContain("row 6, column Price");
    await button(page, "Close details").click();
    await problems.waitFor({ state: "detached" });
    await button(page, "Run orders.csv").click();
    await problems.waitFor();
    await inspect(page, "scripts-problems");

    const mended = matrixOf([`one,${MARKUP}`, "Sleep,,,1"], ["two,Never chosen", "Sleep,,,1"]);
    await dropFiles(page, { "orders.csv": mended });
    await page.getByText("Ready to run in demo").waitFor();
    await page.getByText(MARKUP).waitFor();
    await page.getByText("NewOrderSingel").waitFor({ state: "detached" });
    await inspect(page, "scripts");
    expect(await downloadedText(page, () => chooseFromMenu(page, "orders.csv", "Download"))).toBe(mended);

    await chooseFromMenu(page, "orders.csv", "Run with options");
    await page.getByLabel("Cases").fill("9");
    await button(page.getByRole("dialog", { name: "Run orders.csv" }), "Run").click();
    await page.getByRole("dialog").getByRole("list", { name: "Problems" }).waitFor();
    expect(await page.getByText("is not in range").count()).toBe(1);
    await inspect(page, "run-options");
    await page.getByLabel("Cases").fill("1");
    await page.getByLabel("Cases").press("Enter");
    const cases = page.getByRole("listbox", { name: "Cases" });
    expect(await cases.innerText()).toContain(MARKUP);
    expect(await cases.innerText()).not.toContain("Never chosen");

    await goTo(page, "Test scripts");
    await page.getByRole("link", { name: "orders.csv" }).click();
    await page.getByText("Ready to run in demo").waitFor();
    await chooseFromMenu(page, "orders.csv", "Delete");
    await inspect(page, "confirm");
    await confirm(page, "Delete");
    await rowOf(page, "orders.csv").waitFor({ state: "detached" });
  });

  test("a run shows its progress, and can be stopped", async () => {
    const { page } = await visit();
    await page.goto("/scripts/");
    await heading(page, "No test scripts yet");
    await inspect(page, "scripts-empty");
    const slow = matrixOf(
      ["quick,Ends at once", "Sleep,,,1"],
      ["unequal,Compares two different texts", "Compare,,,,,a,b"],
      ["slow,Sleeps for ten minutes", "Sleep,,,600000"],
    );
    await dropFiles(page, { "slow.csv": slow });
    await button(page, "Run slow.csv").click();
    await heading(page, "2 of 3 cases done");
    await expect
      .poll(() => page.getByRole("list", { name: "Latest cases" }).innerText(), { timeout: 30_000 })
      .toMatch(/Running\s+slow.*Failed\s+unequal.*Passed\s+quick/s);
    await inspect(page, "run-live");

    await goTo(page, "Runs");
    await rowOf(page, "1 passed, 1 failed, 1 to go").waitFor();
    await inspect(page, "runs-live");
    await button(page, "Stop").click();
    await confirm(page, "Stop the run");
    await rowOf(page, "Stopped").waitFor();
  });
});
